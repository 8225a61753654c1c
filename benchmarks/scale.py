"""The sections on large work: how time and memory grow, many tags, and clustering."""

from pathlib import Path

import hmmtag
from benchmarks import inputs
from benchmarks.inputs import CORPORA
from benchmarks.tagging import default_model
from benchmarks.timing import HMMTAG, RUNS, Job, medians, run, tagging, training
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
    cost = run(tagging("grown.npz", "brown.tokens"))
    rows.append(["`tag`, Brown with its own tags", cost.time, "", cost.memory])
    print_table("The default kind", ["Work", "Time", "Growth", "Peak memory"], rows)


def many_tags() -> None:
    hungarian = CORPORA / "hungarian"
    inputs.require(hungarian / "train.conllu", hungarian / "test.conllu")
    inputs.write_brown()
    kinds = "lexicalized", "hybrid", "crf"
    rows = []

    def measure(title: str, kind: str, train: Path, test: Path | None, column: str) -> None:
        cost = run(training(train, "many.npz", "--kind", kind, "--column", column))
        accuracy = None
        if test:
            gold = hmmtag.read(test, column=column)
            accuracy = hmmtag.evaluate(hmmtag.load("many.npz"), gold).accuracy
        rows.append([title, f"`{kind}`", cost.time, cost.memory, percent(accuracy)])

    for kind in kinds:
        files = hungarian / "train.conllu", hungarian / "test.conllu"
        measure("Hungarian UPOS+FEATS", kind, *files, "upos+feats")
    for kind in kinds:
        measure("All of Brown", kind, Path("brown.tsv"), None, "2")
    for kind in "lexicalized", "hybrid":
        measure("Nine tenths of Brown", kind, Path("nine-tenths.tsv"), Path("tenth.tsv"), "2")
    headers = ["Corpus", "Kind", "Time", "Peak memory", "Test accuracy (%)"]
    print_table("Training with hundreds of tags", headers, rows, labels=2)


def updating() -> None:
    corpus = CORPORA / "world-news" / "train.conll"
    inputs.require(corpus)
    job = training(corpus, "updated.npz", "--update", "en-ner", "--max-sentences", 400)
    costs = sorted(run(job) for _ in range(RUNS))
    middle = costs[RUNS // 2]
    row = ["400", middle.time, f"{costs[0].time} to {costs[-1].time}", middle.memory]
    headers = ["Sentences", "Time", "Range", "Peak memory"]
    print_table("`train --update en-ner` on world news", headers, [row], labels=0)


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
