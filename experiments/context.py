"""What the other mentions of a name in its document add."""

import hmmtag
from experiments.output import percent, print_table, run
from experiments.plan import PLANS

NAMES = "PER,LOC,ORG"  # Corpora differ too much on what else is a name.


def main() -> None:
    rows = []
    for dataset in PLANS["context"].datasets():
        for split in sorted({"dev", "test"} & set(dataset.splits)):
            gold, title = dataset.read(split), f"{dataset.title}, {split}"
            rows.append(["`en-ner`", title, *_scores(hmmtag.load("en-ner"), gold, NAMES)])
            scores = _scores(dataset.model("crf-en"), gold, None)
            rows.append(["`crf --clusters en`", title, *scores])
    if rows:
        headers = ["Model", "Scored on", "`--context sentence`", "`--context document`"]
        print_table("Entity F1 (%)", headers, sorted(rows), labels=2)


def _scores(tagger: hmmtag.Tagger, gold: list[hmmtag.Sentence], only: str | None) -> list[str]:
    taggers = tagger, tagger.with_options(context="document")
    return [percent(hmmtag.evaluate(each, gold, only=only).headline) for each in taggers]


if __name__ == "__main__":
    run(main)
