"""What each way of decoding gains and costs."""

from math import inf
from timeit import repeat
from typing import Any

import hmmtag
from experiments.output import percent, print_table, run
from experiments.plan import PLANS

PLAN = PLANS["decoders"]
RUNS = 7
DECODERS: dict[str, dict[str, Any]] = {
    "Greedy": {"decoder": "greedy"},
    **{f"Beam {nats}": {"beam": nats} for nats in (1, 2, 4, 6)},
    "Default beam": {},
    "Exact Viterbi": {"beam": inf},
    "Posterior": {"decoder": "posterior"},
}


def measure(tagger: hmmtag.Tagger, gold: list[hmmtag.Sentence]) -> list[str]:
    report = hmmtag.evaluate(tagger, gold)
    seconds = min(repeat(lambda: tagger.tag_sents(gold), number=1, repeat=RUNS))
    return [percent(report.accuracy), percent(report.sentence_accuracy), f"{1000 * seconds:.1f}"]


def main() -> None:
    for dataset in PLAN.datasets():
        tagger, gold = dataset.model(*PLAN.recipes), dataset.read("test")
        tokens = sum(len(sentence.words) for sentence in gold)
        print_table(
            f"{dataset.title}, {tokens:,} test tokens; the time is the best of {RUNS} runs",
            ["Decoder", "Token accuracy (%)", "Sentence accuracy (%)", "Time (ms)"],
            [[name, *measure(tagger.with_options(**how), gold)] for name, how in DECODERS.items()],
        )


if __name__ == "__main__":
    run(main)
