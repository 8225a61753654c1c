"""The table of `compare`: for a terminal, as CSV, or as Markdown."""

import re
from collections.abc import Sequence
from itertools import groupby

from rich.text import Text

from hmmtag.cli.output.console import make_console, percent, plain, print_table
from hmmtag.corpus.packed._escapes import table_cells
from hmmtag.corpus.packed._packed import Packed
from hmmtag.evaluation.comparison import Result
from hmmtag.evaluation.resampling import SIGNIFICANCE

METRICS = {"accuracy": "Accuracy", "f1": "Entity F1", "many_to_one": "Many-to-one"}
_NOTE = "p is against the first system on the same gold; * is significant at 5%."


def print_results(results: Sequence[Result]) -> None:
    headers, rows, labels = _table(results)
    # Paths are long, so each gold heads its systems in the same column.
    lines: list[list[str | Text]] = []
    for gold, group in groupby(rows, lambda row: row[0]):
        lines.append([Text(plain(gold), "bold"), *[""] * (len(headers) - 2)])
        lines += [[f"  {system}", *cells] for _, system, *cells in group]
    headers = ["Gold and system", *headers[2:]]
    note = _NOTE if any(result.p_value is not None for result in results) else ""
    print_table(make_console(), "", headers, lines, labels=labels - 1, note=note)


def as_markdown(results: Sequence[Result]) -> str:
    headers, rows, labels = _table(results)
    rule = [":--"] * labels + ["--:"] * (len(headers) - labels)
    cells = [[_escape_markdown(cell) for cell in row] for row in rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in [headers, rule, *cells])


def as_csv(results: Sequence[Result]) -> str:
    """Write the figures in full, as ratios, for other programs to read."""
    rows = [["system", "gold", "metric", "score", "interval_low", "interval_high", "p_value"]]
    for result in results:
        figures = [result.score, *(result.interval or (None, None)), result.p_value]
        names = [_as_cell(result.system), _as_cell(result.gold), result.metric]
        rows.append([*names, *("" if figure is None else str(figure) for figure in figures)])
    return "".join(",".join(row) + "\n" for row in rows)


def _table(results: Sequence[Result]) -> tuple[list[str], list[list[str]], int]:
    """Return the headers, the rows, and how many of the columns hold text."""
    metrics = {result.metric for result in results}
    is_mixed = len(metrics) > 1
    rows = []
    for result in results:
        labels = [result.gold, result.system]
        if is_mixed:
            labels.append(METRICS[result.metric])
        interval = " to ".join(map(percent, result.interval)) if result.interval else "-"
        rows.append([*labels, percent(result.score), interval, _p_value(result.p_value)])
    score_headers = ["Metric", "Score"] if is_mixed else [METRICS[metrics.pop()]]
    headers = ["Gold", "System", *score_headers, "95% interval", "p"]
    return headers, rows, len(headers) - 3


def _p_value(p: float | None) -> str:
    if p is None:
        return "-"
    number = "<0.001" if p < 0.001 else f"{p:.3f}"
    return f"{number}*" if p < SIGNIFICANCE else number


def _escape_markdown(text: str) -> str:
    # An underscore inside a word, or a < before a digit, means nothing to Markdown.
    return re.sub(r"[\\`*\[\]|&~$]|<(?!\d)|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", plain(text))


def _as_cell(path: str) -> str:
    """Keep a spreadsheet from running a name as a formula. A lone - is standard input."""
    text = path.encode(errors="backslashreplace").decode()
    return text if text == "-" else table_cells(Packed([text]), ",")[0]
