"""Show an evaluation report in the terminal."""

from collections import Counter
from collections.abc import Mapping

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from hmmtag.cli.output.console import make_console, percent, plain, print_table
from hmmtag.evaluation.report import Report
from hmmtag.evaluation.scores import (
    AttributeScores,
    Comparison,
    Entities,
    EntityRecall,
    Example,
    FileScore,
    Mistake,
    Scores,
)

_MAX_ROWS = 50  # A longer table is cut to half of this.
_PAIRS = 10
_MAX_HEADER = 8  # A matrix with longer tags numbers its columns.
_CONTEXT = 12  # words on each side of a mistake
_SCORE_HEADERS = ["Gold", "Found", "Correct", "Precision", "Recall", "F1"]


def print_report(report: Report, system: str = "") -> None:
    """`system` names the model or the file of predictions that was scored."""
    console = make_console()
    _print_accuracy(console, report, system)
    if report.entities:
        _print_entities(console, report.entities, report.settings["strict"])
        _print_entity_errors(console, report.entities)
    if report.entity_recall:
        _print_entity_recall(console, report.entity_recall)
    if report.per_file:
        _print_files(console, report.per_file, has_entities=report.entities is not None)
    if report.mapping:
        _print_states(console, report)
    if report.against:
        _print_comparison(console, report.against)
    if report.by_frequency:
        rows = [[b.label, f"{b.tokens:,}", percent(b.accuracy)] for b in report.by_frequency]
        print_table(console, "By frequency in training", ["Times seen", "Tokens", "Accuracy"], rows)
    if report.per_attribute:
        _print_attributes(console, report.per_attribute)
    rows, note = _score_rows(report.per_tag, "tags")
    print_table(console, "By tag", ["Tag", *_SCORE_HEADERS], rows, note=note)
    if report.accuracy < 1:
        _print_matrix(console, report)
        if report.errors:
            _print_mistakes(console, report, report.errors)
        else:
            _print_pairs(console, report)


def _print_accuracy(console: Console, report: Report, system: str) -> None:
    rows = [["Tokens", f"{report.tokens:,}", percent(report.accuracy)]]
    rare = report.settings["rare"]
    groups = {
        "known words": report.known,
        "unknown words": report.unknown,
        f"common words (seen {rare + 1}+ times)": report.common,
        f"rare words (seen 0-{rare} times)": report.rare,
    }
    rows += [[f"  {name}", f"{g.tokens:,}", percent(g.accuracy)] for name, g in groups.items() if g]
    rows.append(["Sentences", f"{report.sentences:,}", percent(report.sentence_accuracy)])
    title = f"Accuracy of {plain(system)}" if system else "Accuracy"
    if report.mapping:
        title += ", with each state read as its commonest tag"
    if report.settings["scheme"]:
        title += f", of tags in {report.settings['scheme'].upper()}"
    if level := report.settings["tag_level"]:
        title += f", to tag level {level}"
    note = _interval("token accuracy", report.accuracy_interval)
    print_table(console, title, ["", "Count", "Accuracy"], rows, note=note)


def _print_entities(console: Console, entities: Entities, strict: bool) -> None:
    rows, note = _score_rows(entities.per_type, "types")
    overall = [Text(cell, "bold") for cell in _score_row("All", entities)]
    print_table(
        console,
        "Entities, well-formed ones only" if strict else "Entities, as conlleval counts them",
        ["Type", *_SCORE_HEADERS],
        [overall, *rows],
        note=f"{_interval('F1', entities.f1_interval)} {note}".strip(),
    )


def _print_entity_errors(console: Console, entities: Entities) -> None:
    errors = entities.errors
    if errors is None or entities.gold == entities.found == entities.correct:
        return
    rows = [
        ["Missed", "no entity was found there", f"{errors.missed:,}"],
        ["Spurious", "found where the gold has none", f"{errors.spurious:,}"],
        ["Wrong type", "the right words, but another type", f"{errors.wrong_type:,}"],
        ["Wrong boundary", "found with more or fewer words", f"{errors.wrong_boundary:,}"],
    ]
    print_table(console, "Entity errors", ["Error", "", "Count"], rows, labels=2)


def _print_entity_recall(console: Console, recall: EntityRecall) -> None:
    groups = {"Seen in training": recall.known, "Not seen": recall.unknown}
    rows = [
        [name, f"{group.gold:,}", f"{group.correct:,}", percent(group.recall)]
        for name, group in groups.items()
    ]
    print_table(console, "Entity recall", ["Entities", "Gold", "Correct", "Recall"], rows)


def _print_attributes(console: Console, attributes: Mapping[str, AttributeScores]) -> None:
    rows, note = _score_rows(attributes, "attributes")
    for row in rows:
        row.append(percent(attributes[row[0]].accuracy))
    headers = ["Attribute", *_SCORE_HEADERS, "Accuracy"]
    print_table(console, "By attribute", headers, rows, note=note)


def _print_files(console: Console, files: list[FileScore], has_entities: bool) -> None:
    headers = ["Input", "Tokens", "Accuracy"]
    rows = [[str(file.path), f"{file.tokens:,}", percent(file.accuracy)] for file in files]
    if has_entities:
        headers.append("Entity F1")
        for row, file in zip(rows, files, strict=True):
            row.append(percent(file.f1))
    print_table(console, "By input", headers, rows)


def _print_states(console: Console, report: Report) -> None:
    rows = [
        ["Many-to-one accuracy", percent(report.many_to_one)],
        ["One-to-one accuracy", percent(report.one_to_one)],
        ["V-measure", percent(report.v_measure)],
    ]
    print_table(console, "Induced states", ["", ""], rows)


def _print_comparison(console: Console, against: Comparison) -> None:
    rows = [
        ["This one", percent(against.score)],
        ["The other", percent(against.rival)],
        ["Difference", f"{against.difference:+.2%}"],
    ]
    verdict = "Significant" if against.significant else "Not significant"
    p_value = "p < 0.001" if against.p_value < 0.001 else f"p = {against.p_value:.3f}"
    print_table(
        console,
        "Against the other model",
        ["Model", "Entity F1" if against.metric == "f1" else "Accuracy"],
        rows,
        note=f"{verdict} at the 5% level: {p_value} by paired randomisation.",
    )


def _print_matrix(console: Console, report: Report) -> None:
    mapping = report.mapping or {}
    counts: Counter[tuple[str, str]] = Counter()
    for gold, row in report.confusion.items():
        for output, count in row.items():
            counts[gold, mapping.get(output, output)] += count
    ranked = report.most_confused()
    # Every column takes two characters at least.
    for size in range(min(len(ranked), max(console.width // 2, 1)), 0, -1):
        headers, rows = _matrix(sorted(ranked[:size]), counts)
        widths = [max(map(cell_len, column)) for column in zip(headers, *rows, strict=True)]
        label_width = min(widths[0], console.width * 5 // 8)  # Longer labels are folded.
        if label_width + sum(widths[1:]) + size <= console.width:
            break
    # Dim the diagonal and the zeros, so that the mistakes stand out. Column 0 holds the labels.
    styled = [
        [Text(cell, "dim" if cell == "." or j == i else "") for j, cell in enumerate(row)]
        for i, row in enumerate(rows, 1)
    ]
    title = "Confusion: gold tags down, predicted tags across"
    note = _cut_note(f"The {size} most confused", len(ranked), "tags") if size < len(ranked) else ""
    print_table(console, title, headers, styled, note=note, compact=True)


def _matrix(tags: list[str], counts: Counter[tuple[str, str]]) -> tuple[list[str], list[list[str]]]:
    headers = labels = [plain(tag) for tag in tags]
    if max(map(cell_len, labels)) > _MAX_HEADER:
        headers = [f"#{i}" for i in range(1, len(tags) + 1)]
        labels = [f"{number}:{label}" for number, label in zip(headers, labels, strict=True)]
    rows = [
        [label, *(str(counts[gold, predicted] or ".") for predicted in tags)]
        for label, gold in zip(labels, tags, strict=True)
    ]
    return ["", *headers], rows


def _print_pairs(console: Console, report: Report) -> None:
    confusions = report.confusions()
    total = sum(count for _, _, count in confusions)
    rows = [
        [gold, _output_name(report, predicted), f"{count:,}", percent(count / total)]
        for gold, predicted, count in confusions[:_PAIRS]
    ]
    headers = ["Gold", "Predicted", "Count", "Of mistakes"]
    print_table(console, "Commonest mistakes", headers, rows, labels=2)


def _print_mistakes(console: Console, report: Report, mistakes: list[Mistake]) -> None:
    console.print("Commonest mistakes", style="bold cyan")
    for mistake in mistakes:
        example = mistake.example
        pair = plain(f"{mistake.gold} tagged as {_output_name(report, mistake.predicted)}")
        times = "once" if mistake.count == 1 else f"{mistake.count:,} times"
        place = plain(f", as at {example.path}:{example.line}") if example.line else ""
        console.print(Text.assemble((pair, "bold"), f" {times}", (place, "dim")))
        for line in _in_context(example).wrap(console, max(console.width - 4, 1)):
            line.rstrip()
            console.print("   ", line)
    console.print()


def _in_context(example: Example) -> Text:
    at = example.position
    before, after = example.words[:at], example.words[at + 1 :]
    if len(before) > _CONTEXT:
        before = ["...", *before[-_CONTEXT:]]
    if len(after) > _CONTEXT:
        after = [*after[:_CONTEXT], "..."]
    return Text.assemble(
        plain(" ".join([*before, ""])),
        (f">>{plain(example.words[at])}<<", "bold red"),  # The marks show without colour too.
        plain(" ".join(["", *after])),
    )


def _output_name(report: Report, output: str) -> str:
    return f"{report.mapping[output]} (state {output})" if report.mapping else output


def _score_rows(scores: Mapping[str, Scores], noun: str) -> tuple[list[list[str]], str]:
    """Return the rows of a table of scores, and a note if some had to be left out."""
    rows = [_score_row(name, each) for name, each in scores.items()]
    if len(rows) <= _MAX_ROWS:
        return rows, ""
    return rows[: _MAX_ROWS // 2], _cut_note(f"The {_MAX_ROWS // 2} commonest", len(rows), noun)


def _score_row(name: str, scores: Scores) -> list[str]:
    counts = (f"{count:,}" for count in (scores.gold, scores.found, scores.correct))
    return [name, *counts, *map(percent, (scores.precision, scores.recall, scores.f1))]


def _cut_note(shown: str, total: int, noun: str) -> str:
    return f"{shown} of {total:,} {noun}; --json has them all."


def _interval(name: str, interval: tuple[float, float] | None) -> str:
    if interval is None:
        return ""
    return f"95% interval of {name}: {percent(interval[0])} to {percent(interval[1])}."
