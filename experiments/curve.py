"""Accuracy against the size of the training corpus."""

import random
from bisect import bisect_left
from itertools import accumulate

import hmmtag
from experiments import charts
from experiments.output import percent, print_table, run
from experiments.plan import KINDS, PLANS
from experiments.recipes import RECIPES

SIZES = (1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000)  # tokens


def samples(sentences: list[hmmtag.Sentence]) -> dict[int, list[hmmtag.Sentence]]:
    """Return nested random samples of whole sentences, by size, ending with all of them."""
    shuffled = random.Random(0).sample(sentences, len(sentences))
    ends = list(accumulate(len(sentence.words) for sentence in shuffled))
    parts = {size: shuffled[: bisect_left(ends, size) + 1] for size in SIZES if size < ends[-1]}
    return parts | {ends[-1]: sentences}


def main() -> None:
    for dataset in PLANS["curve"].datasets():
        parts, gold = samples(dataset.read("train")), dataset.read("test")
        curves = {
            recipe.title: {
                size: hmmtag.evaluate(recipe.train(part), gold).accuracy
                for size, part in parts.items()
            }
            for recipe in (RECIPES[name] for name in KINDS)
        }
        rows = [[f"{size:,}", *(percent(c[size]) for c in curves.values())] for size in parts]
        headers = ["Training tokens", *curves]
        print_table(f"{dataset.title}, test accuracy (%)", headers, rows, labels=0)

        figure, (axes,) = charts.new_figure()
        lines = {name: {x: 100 * y for x, y in curve.items()} for name, curve in curves.items()}
        charts.draw_lines(axes, lines)
        axes.set(title=f"{dataset.title}, test", xscale="log")
        axes.set(xlabel="Training tokens", ylabel="Accuracy (%)")
        charts.set_ticks(axes, list(parts), [f"{size / 1000:.0f}k" for size in parts])
        charts.save(figure, "curve")


if __name__ == "__main__":
    run(main)
