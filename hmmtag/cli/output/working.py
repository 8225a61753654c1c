"""What `inspect --trellis` prints: the tables of one sentence."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import floor, inf, log
from typing import Any

import numpy as np
from rich.console import Console

from hmmtag.cli.messages import describe_cells
from hmmtag.cli.output.console import make_console, print_table
from hmmtag.cli.output.tables import START, STOP
from hmmtag.model.steps import Steps
from hmmtag.model.trellis import Trellis
from hmmtag.support.arrays import FloatArray, IntArray

_FEW_TAGS = 8  # Of more, the tables leave out what is impossible or next to it.
_LEAST_SHOWN = 0.001


def _shown_tags(trellis: Trellis) -> IntArray:
    """Of a large tag set, show only the tags that some path reaches."""
    reached = (trellis.log_forward > -inf).any(axis=0)
    return np.flatnonzero(reached | (len(trellis.tags) <= _FEW_TAGS))


def print_trellis(words: list[str], trellis: Trellis) -> None:
    console, is_possible = make_console(), trellis.log_likelihood > -inf
    shown = _shown_tags(trellis)

    def show(title: str, cells: list[list[str]], note: str = "") -> None:
        rows = [[trellis.tags[tag], *(column[tag] for column in cells)] for tag in shown]
        print_table(console, title, ["", *words], rows, note=note)

    def probabilities(table: FloatArray) -> list[list[str]]:
        return [[from_log(score, 5) for score in column] for column in table.tolist()]

    viterbi = probabilities(trellis.log_viterbi)
    if is_possible:
        for column, best in zip(viterbi, trellis.path, strict=True):
            row = trellis.tags.index(best)
            column[row] = f"*{column[row]}"
        path, probability = " ".join(trellis.path), from_log(trellis.log_prob)
        show("Viterbi", viterbi, f"* Best path: {path}, with probability {probability}")
    else:
        show("Viterbi", viterbi, "No path has a probability above 0.")
    show(
        "Forward",
        probabilities(trellis.log_forward),
        f"Likelihood: {from_log(trellis.log_likelihood)}",
    )
    show("Backward", probabilities(trellis.log_backward))
    show("Posterior", [[f"{p:.8f}" if p else "0" for p in column] for column in trellis.posterior])


def print_steps(words: list[str], trellis: Trellis, steps: Steps) -> None:
    console, tags = make_console(), trellis.tags
    shown, pairs = _shown_tags(trellis).tolist(), steps.transition_posteriors
    least = 0 if len(shown) <= _FEW_TAGS else _LEAST_SHOWN
    left_out = f"Rows under {least} are left out; --json has all." if least else ""
    likely = [(a, b) for a in shown for b in shown if pairs[:, a, b].max(initial=-1) >= least]

    def show_pairs(title: str, table: FloatArray, spec: str) -> None:
        if likely:
            headers = ["From", "To", *map(" ".join, pairwise(words))]
            rows = [[tags[a], tags[b], *_written(table[:, a, b], spec)] for a, b in likely]
            print_table(console, title, headers, rows, labels=2, note=left_out)

    if steps.node_potentials is None or steps.edge_potentials is None:
        console.print("A second-order model has no potentials of pairs of tags.\n", style="dim")
    else:
        rows = [[tags[tag], *_written(steps.node_potentials[:, tag], ".5g")] for tag in shown]
        note = "The first includes the start, and the last any stop."
        print_table(console, "Node potentials", ["", *words], rows, note=note)
        show_pairs("Edge potentials", steps.edge_potentials, ".5g")
    show_pairs("Transition posteriors", pairs, ".8f")
    _print_counts(console, steps.expected_counts, least, left_out)
    console.print(describe_cells(**steps.cells))


def _written(values: FloatArray, spec: str) -> list[str]:
    return [format(value, spec) if value else "0" for value in values.tolist()]


def _print_counts(console: Console, counts: dict[str, Any], least: float, note: str) -> None:
    """Beside each count stands its share of its row, which is what Baum-Welch makes of it."""
    for title, labels, table in _count_tables(counts):
        rows = [
            [name, event, f"{count:.8f}", f"{count / total:.8f}"]
            for name, row in table.items()
            for total in [sum(row.values())]
            for event, count in row.items()
            if count >= least
        ]
        if rows:
            print_table(console, title, [*labels, "Count", "Share"], rows, labels=2, note=note)


def _count_tables(
    counts: dict[str, Any],
) -> Iterator[tuple[str, list[str], dict[str, dict[str, float]]]]:
    steps: dict[str, dict[str, float]] = defaultdict(dict, {START: counts["start"]})
    for tag, row in counts.get("transitions", {}).items():
        steps[tag] |= row
    for source, symbol, target, count in counts.get("arcs", ()):
        steps[source][f"{target}, emitting {symbol}"] = count
    for earlier, rows in counts.get("transitions2", {}).items():
        steps |= {f"{earlier} {before}": row for before, row in rows.items()}
    for tag, count in counts.get("stop", {}).items():
        steps[tag][STOP] = count
    yield "Expected transitions", ["From", "To"], steps
    yield "Expected last transitions", ["From", "To"], counts.get("final", {})
    yield "Expected emissions", ["Tag", "Word"], counts.get("emissions", {})


def from_log(score: float, digits: int = 7) -> str:
    """Write a probability that may be too small for a float."""
    if score > -700 or score == -inf:
        return f"{np.exp(score):.{digits}g}"
    exponent = floor(score / log(10))
    return f"{10 ** (score / log(10) - exponent):.{digits}g}e{exponent}"
