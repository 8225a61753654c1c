"""The sections that time rules, document context and several models, on raw Wikipedia text."""

import re
from itertools import cycle
from pathlib import Path

from benchmarks import inputs
from benchmarks.tagging import BUNDLED
from benchmarks.timing import RUNS, Cost, Job, as_long, run, tagging
from experiments.output import print_table

NAMES = 100_000
HEADERS = ["Time", "Ratio"]


def rules() -> None:
    inputs.write_wikipedia()
    count = _write_names("raw.txt", "names.tsv")
    flags = {
        "none": [],
        "`--rules en`": ["--rules", "en"],
        f"`--rules` with {count:,} names that are in the text": ["--rules", "names.tsv"],
        "`--context document`": ["--context", "document"],
    }
    work = {title: [tagging("en-ner", "raw.txt", *own)] for title, own in flags.items()}
    caption = f"`en-ner` on {inputs.count_words('raw.txt'):,} words of raw text"
    print_table(caption, ["Flags", *HEADERS], _rows(work))


def several_models() -> None:
    inputs.write_wikipedia()
    first, *others = BUNDLED
    more = [argument for model in others for argument in ("-m", model)]
    work = {
        "One after another": [tagging(model, "raw.txt", "--to", "conllu") for model in BUNDLED],
        "In one command": [tagging(first, "raw.txt", *more, "--to", "conllu")],
    }
    caption = f"The bundled models, from {inputs.count_words('raw.txt'):,} raw words to CoNLL-U"
    print_table(caption, ["Run", *HEADERS], _rows(work))


def _write_names(text: str, path: str) -> int:
    """List runs of capitalised words. All of them match, which is the slowest case."""
    runs = re.findall(r"(?<=[a-z,] )[A-Z][\w'-]+(?: [A-Z][\w'-]+)*", Path(text).read_text("utf-8"))
    names = list(dict.fromkeys(runs))[:NAMES]
    lines = map("{}\t{}\n".format, names, cycle(["PER", "LOC", "ORG"]))
    Path(path).write_text("".join(lines), "utf-8")
    return len(names)


def _rows(work: dict[str, list[Job]]) -> list[list[str]]:
    """Time each row's jobs together, with the rows in turns. Ratios are to the first row."""
    rounds = [
        [sum(run(job).seconds for job in jobs) for jobs in work.values()] for _ in range(RUNS)
    ]
    costs = list(map(Cost, zip(*rounds, strict=True)))
    return [
        [title, cost.time, as_long(cost.seconds, costs[0].seconds)]
        for title, cost in zip(work, costs, strict=True)
    ]
