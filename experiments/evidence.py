"""What a column of parts of speech gives a chunker, and word vectors a finder of brands."""

import hmmtag
from experiments.data import Dataset
from experiments.output import percent, print_table, run
from experiments.plan import PLANS
from experiments.text_levels import without_vectors

POS_COLUMN = 2


def chunks(dataset: Dataset) -> None:
    corpus, gold = (
        list(hmmtag.read(dataset.splits[split], feature_columns=POS_COLUMN))
        for split in ("train", "test")
    )
    rows = []
    for kind in "crf", "memm", "hybrid":
        taggers = (hmmtag.train(corpus, kind=kind, feature_columns=c) for c in (None, POS_COLUMN))
        rows.append([f"`{kind}`", *(percent(hmmtag.evaluate(t, gold).headline) for t in taggers)])
    headers = ["Kind", "Words alone", f"`--feature-columns {POS_COLUMN}`"]
    print_table(f"{dataset.title}, test F1 (%)", headers, rows)


def brands(dataset: Dataset) -> None:
    corpus, gold = dataset.read("train"), dataset.read("test")
    choices = {
        "None": None,
        "From text": without_vectors("en"),
        "From text and vectors: `en`": "en",
    }
    rows = []
    for title, clusters in choices.items():
        tagger = hmmtag.train(corpus, kind="crf", clusters=clusters)
        rows.append([title, percent(hmmtag.evaluate(tagger, gold).headline)])
    print_table(f"A CRF on {dataset.title.lower()} brands", ["Clusters", "Test F1 (%)"], rows)


def main() -> None:
    for dataset in PLANS["evidence"].datasets():
        {"conll2000": chunks, "fashion": brands}[dataset.name](dataset)


if __name__ == "__main__":
    run(main)
