"""The sections on large work: how time and memory grow, many tags, and clustering."""

import filecmp
import sys
from pathlib import Path

import hmmtag
from benchmarks import inputs
from benchmarks.inputs import CORPORA
from benchmarks.tagging import default_model
from benchmarks.timing import HMMTAG, Job, as_fast, medians, run, tagging, training
from experiments.output import percent, print_table


def growth() -> None:
    inputs.write_brown()
    inputs.write_new_words()
    model = default_model()
    ewt = "train.tsv", "train-x10.tsv"
    pairs = {
        "`tag`, a tenth of Brown and all": [
            tagging(model, file) for file in ("tenth.tokens", "brown.tokens")
        ],
        "`tag`, 0.2 and 2 million new words": [
            tagging(model, file) for file in ("novel.tokens", "novel-x10.tokens")
        ],
        "`eval`, EWT train once and ten times": [
            Job([HMMTAG, "eval", "--json", "-m", model, file]) for file in ewt
        ],
        "`train`, EWT train once and ten times": [training(file, "grown.npz") for file in ewt],
        "`train`, a tenth of Brown and all": [
            training(file, "grown.npz") for file in ("tenth.tsv", "brown.tsv")
        ],
    }
    rows = []
    for work, jobs in pairs.items():
        small, large = medians(jobs, runs=3)
        ratio = f"{large.seconds / small.seconds:.1f}×"
        rows.append([work, f"{small.time}, {large.time}", ratio, f"{small.memory}, {large.memory}"])
    (cost,) = medians([tagging("grown.npz", "brown.tokens")], runs=3)
    rows.append(["`tag`, Brown with its own tags", cost.time, "", cost.memory])
    print_table("The default kind", ["Work", "Time", "Growth", "Peak memory"], rows)


def many_tags() -> None:
    hungarian = CORPORA / "hungarian"
    inputs.require(hungarian / "train.conllu", hungarian / "test.conllu")
    inputs.write_brown()
    kinds = "lexicalized", "hybrid", "crf"
    rows = []

    def measure(title: str, kind: str, train: Path, test: Path, column: str) -> None:
        cost = run(training(train, "many.npz", "--kind", kind, "--column", column))
        accuracy = hmmtag.evaluate(
            hmmtag.load("many.npz"), hmmtag.read(test, column=column)
        ).accuracy
        rows.append([title, f"`{kind}`", cost.time, cost.memory, percent(accuracy)])

    for kind in kinds:
        files = hungarian / "train.conllu", hungarian / "test.conllu"
        measure("Hungarian UPOS+FEATS", kind, *files, "upos+feats")
    for kind in kinds:
        measure("Nine tenths of Brown", kind, Path("nine-tenths.tsv"), Path("tenth.tsv"), "2")
    headers = ["Corpus", "Kind", "Time", "Peak memory", "Test accuracy (%)"]
    print_table("Training with hundreds of tags", headers, rows, labels=2)


def updating() -> None:
    corpus = CORPORA / "world-news" / "train.conll"
    inputs.require(corpus)
    job = training(corpus, "updated.npz", "--update", "en-ner", "--max-sentences", 400)
    (cost,) = medians([job])
    headers, row = ["Sentences", "Time", "Peak memory"], ["400", cost.time, cost.memory]
    print_table("`train --update en-ner` on world news", headers, [row], labels=0)


def two_cores() -> None:
    corpus = CORPORA / "silver-ner" / "wikipedia.conll"
    inputs.require(corpus)
    inputs.write_wikipedia()
    rows = []
    for model in "en-upos", "en-ner":
        job = tagging(model, "large.txt", "--jobs", "auto")
        one, two = medians(
            [job._replace(stdout="one.txt"), job._replace(stdout="two.txt", cores=2)]
        )
        _require_same("one.txt", "two.txt")
        rows.append([f"`tag -m {model} --jobs auto`", one, two])
    flags = "--kind", "crf", "--clusters", "en"
    jobs = (
        training(corpus, "one.npz", *flags),
        training(corpus, "two.npz", *flags)._replace(cores=2),
    )
    rows.append(["`train --kind crf --clusters en`", *medians(jobs, runs=3)])
    _require_same("one.npz", "two.npz")
    cells = [
        [work, one.time, two.time, as_fast(two.seconds, one.seconds)] for work, one, two in rows
    ]
    caption = f"Tagging {inputs.count_words('large.txt'):,} raw words, and training on `silver-ner`"
    print_table(caption, ["Work", "One core", "Two cores", "Ratio"], cells)


def _require_same(first: str, second: str) -> None:
    if not filecmp.cmp(first, second, shallow=False):
        sys.exit(f"The number of cores changed the result: {first} and {second} differ.")


def clustering() -> None:
    inputs.write_wikipedia()
    texts = {
        f"The first {inputs.count_words('raw.txt'):,} words": Path("raw.txt"),
        "All of it": CORPORA / "wikipedia",
    }
    rows = []
    for title, text in texts.items():
        cost = run(Job([HMMTAG, "cluster", "--format", "text", text, "-o", "clusters.npz"]))
        rows.append([title, cost.time, cost.memory])
    print_table("`hmmtag cluster` on the raw Wikipedia text", ["Text", "Time", "Peak memory"], rows)
