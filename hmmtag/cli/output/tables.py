"""What `inspect` prints."""

from typing import Any

from rich.cells import cell_len
from rich.console import Console

from hmmtag.cli.output.console import make_console, plain, print_table

START, STOP = "(start)", "(stop)"
_CORNER = "from \\ to"
_FORMATS = {"count": ",.10g", "probability": ".6f"}
_MAX_ROWS = 60
_FEATURES_A_TAG = 3


def print_model(summary: dict[str, Any], order: int) -> None:
    console = make_console()
    settings = {**summary["settings"], "lambdas": summary.get("lambdas")}
    if settings["tag_map"]:
        settings["tag_map"] = f"{len(settings['tag_map'])} tags"
    if notation := settings.get("notation"):
        example = next(tag for tag in notation if tag != "O")
        settings["notation"] = f"{example} is written {notation[example]}"
    if columns := settings.get("feature_columns"):
        settings["feature_columns"] = ", ".join(columns)
    if settings["lambdas"]:
        weights = zip(("unigram", "bigram", "trigram"), settings["lambdas"], strict=True)
        settings["lambdas"] = ", ".join(f"{order} {weight:.4f}" for order, weight in weights)
    rows = [
        [name, str(value)]
        for name, value in settings.items()
        if not (value is None or value is False)
    ]
    print_table(console, "Settings", ["", ""], rows, labels=2)
    sizes = [[name.replace("_", " "), f"{size:,.0f}"] for name, size in summary["sizes"].items()]
    print_table(console, "Sizes", ["", ""], sizes)
    if "checks" in summary:
        _print_hmm(console, summary, order)
    if "features" in summary:
        _print_heaviest(console, summary["features"])


def _print_heaviest(console: Console, features: dict[str, list[dict[str, Any]]]) -> None:
    rows = []
    for tag, heaviest in list(features.items())[:_MAX_ROWS]:
        for rank, entry in enumerate(heaviest[:_FEATURES_A_TAG]):
            rows.append([tag if rank == 0 else "", entry["feature"], f"{entry['weight']:.2f}"])
    note = f"{_cut(list(features))} --tag shows more of one tag.".strip()
    title, headers = "Heaviest features", ["Tag", "Feature", "Weight"]
    print_table(console, title, headers, rows, labels=2, note=note)


def print_tag(summary: dict[str, Any]) -> None:
    rows = [[entry["feature"], f"{entry['weight']:.2f}"] for entry in summary["features"]]
    if rows:
        title = f"Heaviest features for {summary['tag']}"
        print_table(make_console(), title, ["Feature", "Weight"], rows)
    else:
        print(plain(f"No feature has a weight for {summary['tag']}."))


def _print_hmm(console: Console, summary: dict[str, Any], order: int) -> None:
    checks = [
        [c["name"], f"{c['found']:,.10g}", f"{c['expected']:,.10g}", "ok" if c["ok"] else "FAILS"]
        for c in summary["checks"]
    ]
    print_table(console, "Checks", ["", "Found", "Expected", ""], checks)
    transitions = {START: summary["start"], **summary["transitions"]}
    for tag, p in summary.get("stop", {}).items():
        transitions[tag] = {**transitions[tag], STOP: p}
    title = "Transitions"
    if order == 2:
        title += ", as counted between pairs of tags (the model looks two back)"
    columns = [*summary["tags"], STOP] if "stop" in summary else summary["tags"]
    _print_transitions(console, title, transitions, columns)
    if "final" in summary:
        _print_transitions(console, "Last transition", summary["final"], summary["tags"])
    words = [[tag, " ".join(words)] for tag, words in summary["commonest_words"].items()]
    print_table(console, "Commonest words", ["", ""], words[:_MAX_ROWS], labels=2, note=_cut(words))


def _cut(rows: list[Any]) -> str:
    if len(rows) <= _MAX_ROWS:
        return ""
    return f"The first {_MAX_ROWS} of {len(rows):,}; --json has all."


def _print_transitions(
    console: Console, title: str, rows: dict[str, dict[str, float]], columns: list[str]
) -> None:
    """Print the matrix if it fits the terminal, or else each tag's likeliest successors."""
    digits, gap = (4, 2) if len(columns) <= 8 else (2, 1)
    margin = max(map(cell_len, [_CORNER, *rows]))
    if margin + sum(max(cell_len(to), digits + 1) + gap for to in columns) <= console.width:
        cells = [
            [tag, *(_ratio(row.get(to, 0), digits) for to in columns)] for tag, row in rows.items()
        ]
        print_table(console, title, [_CORNER, *columns], cells, compact=gap == 1)
        return
    lines = []
    for tag, row in rows.items():
        best = sorted(row, key=lambda to: -row[to])[:5]
        lines.append([tag, "  ".join(f"{to}\xa0{_ratio(row[to], 2)}" for to in best)])
    print_table(
        console, title, ["From", "Likeliest next"], lines[:_MAX_ROWS], labels=2, note=_cut(lines)
    )


def _ratio(p: float, digits: int) -> str:
    return f"{p:.{digits}f}".lstrip("0") if p else "-"


def print_word(summary: dict[str, Any]) -> None:
    count = summary["count"]
    if not summary["known"]:
        state = "is unknown"
    elif count is None:
        state = "is known"
    elif count == 1:
        state = "was seen 1 time"
    else:
        state = f"was seen {count:,.10g} times"
    columns = {"tag": "Tag", "source": "From", "count": "Count", "probability": "P(tag | word)"}
    shown = [key for key in columns if any(tag.get(key) is not None for tag in summary["tags"])]
    rows = [[format(tag[key], _FORMATS.get(key, "")) for key in shown] for tag in summary["tags"]]
    title = f'"{summary["word"]}" {state}'
    if rows:
        print_table(make_console(), title, [columns[key] for key in shown], rows, labels=2)
    else:
        print(plain(f"{title}, and no state emits it."))
    if pieces := summary.get("pieces"):
        print(plain(f"Its pieces: {' '.join(pieces)}"))
    if features := summary.get("features"):
        rows = [[entry["feature"], entry["tag"], f"{entry['weight']:.2f}"] for entry in features]
        headers = ["Feature", "For", "Weight"]
        print_table(make_console(), "Its heaviest features", headers, rows, labels=2)
