"""What a column of parts of speech gives a chunker, and word vectors a finder of brands."""

import hmmtag
from experiments.data import Dataset
from experiments.output import percent, print_table, run
from experiments.plan import PLANS
from hmmtag.clustering import with_vectors
from hmmtag.clusters.cluster_file import load_clusters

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


def brands(dataset: Dataset, vectors: Dataset | None) -> None:
    corpus, gold = dataset.read("train"), dataset.read("test")
    choices = {"None": None, "From text: `en`": load_clusters("en")}
    if vectors:
        choices["From that text and vectors"] = with_vectors(load_clusters("en"), vectors.paths[0])
    rows = []
    for title, clusters in choices.items():
        tagger = hmmtag.train(corpus, kind="crf", clusters=clusters)
        rows.append([title, percent(hmmtag.evaluate(tagger, gold).headline)])
    print_table("A CRF that finds fashion brands", ["Clusters", "Test F1 (%)"], rows)


def main() -> None:
    present = {dataset.name: dataset for dataset in PLANS["evidence"].datasets()}
    if "conll2000" in present:
        chunks(present["conll2000"])
    if "fashion" in present:
        brands(present["fashion"], present.get("vectors"))


if __name__ == "__main__":
    run(main)
