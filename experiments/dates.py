"""How well `--rules en` finds dates and money in the news."""

import hmmtag
from experiments.output import percent, print_table, run
from experiments.plan import PLANS


def main() -> None:
    tagger = hmmtag.load("en-ner").with_options(rules="en")
    for dataset in PLANS["dates"].datasets():
        gold, rows = dataset.read("dev"), []
        for type_ in ("DATE", "MONEY"):
            found = hmmtag.evaluate(tagger, gold, only=type_).entities
            assert found is not None
            scores = found.precision, found.recall, found.f1
            rows.append([type_, f"{found.gold:,}", *map(percent, scores)])
        headers = ["Type", "Gold", "Precision", "Recall", "F1"]
        print_table(f"`en-ner` with `--rules en` on {dataset.title}, dev (%)", headers, rows)


if __name__ == "__main__":
    run(main)
