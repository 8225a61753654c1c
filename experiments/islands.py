"""Baum-Welch with two states on simulated DNA, from each of its starts."""

import numpy as np

import hmmtag
from experiments.output import percent, print_table, run

BASES = ["A", "C", "G", "T"]
EMISSIONS = {"island": [0.15, 0.35, 0.35, 0.15], "sea": [0.3, 0.2, 0.2, 0.3]}
MEAN_LENGTHS = {"island": 300, "sea": 700}
SEQUENCES, LENGTH, SEEDS = 10, 3_000, range(5)
STARTS = {"Default": None, "Clusters": "clusters", "Random": "random"}


def simulate(rng: np.random.Generator, length: int) -> hmmtag.Sentence:
    words: list[str] = []
    tags: list[str] = []
    is_island = rng.random() < MEAN_LENGTHS["island"] / sum(MEAN_LENGTHS.values())
    while len(words) < length:
        state = "island" if is_island else "sea"
        size = rng.geometric(1 / MEAN_LENGTHS[state])
        words += rng.choice(BASES, size, p=EMISSIONS[state]).tolist()
        tags += [state] * size
        is_island = not is_island
    return hmmtag.Sentence(words[:length], tags[:length])


def main() -> None:
    rows = {name: [name] for name in (*STARTS, "Trained on the states")}
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        gold = [simulate(rng, LENGTH) for _ in range(SEQUENCES)]
        for name, start in STARTS.items():
            tagger = hmmtag.em([sentence.words for sentence in gold], states=2, start=start)
            rows[name].append(percent(hmmtag.evaluate(tagger, gold).many_to_one))
        trained = hmmtag.train(gold, kind="bigram")
        rows["Trained on the states"].append(percent(hmmtag.evaluate(trained, gold).accuracy))
    caption = "Many-to-one accuracy (%) by the seed of the simulation"
    print_table(caption, ["Start", *map(str, SEEDS)], rows.values())


if __name__ == "__main__":
    run(main)
