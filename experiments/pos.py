"""Each kind of model on known, unknown, rare and common words."""

from collections.abc import Sequence

import hmmtag
from experiments.data import Dataset
from experiments.output import percent, print_table, run
from experiments.plan import PLANS
from experiments.recipes import RECIPES

PLAN = PLANS["pos"]
GROUPS = ("known", "unknown", "rare", "common")


def print_breakdown(dataset: Dataset, recipes: Sequence[str]) -> None:
    gold, rows = dataset.read("test"), []
    for name in recipes:
        report = hmmtag.evaluate(dataset.model(name), gold)
        groups = [report, *(getattr(report, group) for group in GROUPS)]
        rows.append([RECIPES[name].title, *(percent(group.accuracy) for group in groups)])
    rows.append(["Tokens", *(f"{group.tokens:,}" for group in groups)])
    headers = ["Model", "Overall", *map(str.capitalize, GROUPS)]
    print_table(f"{dataset.title}, test accuracy (%)", headers, rows)


def main() -> None:
    for dataset in PLAN.datasets():
        print_breakdown(dataset, PLAN.recipes)


if __name__ == "__main__":
    run(main)
