"""Baum-Welch with a corpus's own tag dictionary, from which rare readings are left out."""

import hmmtag
from experiments.output import percent, print_table, run
from experiments.plan import PLANS

SHARES = (0, 0.01, 0.05, 0.1, 0.2)


def main() -> None:
    for dataset in PLANS["dictionary"].datasets():
        train, dev = dataset.read("train"), dataset.read("dev")
        [corpus] = dataset.splits["train"]
        rows = []
        for share in SHARES:
            tagger = hmmtag.em(train, lexicon=corpus, lexicon_share=share)
            scores = [hmmtag.evaluate(tagger, gold).accuracy for gold in (train, dev)]
            rows.append([str(share), *map(percent, scores)])
        print_table(f"{dataset.title}, accuracy (%)", ["Share", "Train", "Dev"], rows)


if __name__ == "__main__":
    run(main)
