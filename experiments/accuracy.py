"""The headline figures: default settings, trained on the train split alone."""

import hmmtag
from experiments.data import CONLL_NAMES
from experiments.output import percent, print_table, run
from experiments.plan import PLANS
from experiments.recipes import RECIPES

PLAN = PLANS["accuracy"]


def main() -> None:
    rows = []
    for dataset in PLAN.datasets():
        splits = CONLL_NAMES if dataset.name == "conll2003" else {"test": ""}
        for split, title in splits.items():
            gold = dataset.read(split)
            reports = [hmmtag.evaluate(dataset.model(name), gold) for name in PLAN.recipes]
            first = reports[0]
            interval = first.entities.f1_interval if first.entities else first.accuracy_interval
            scores = [percent(report.headline) for report in reports]
            scores.insert(1, " to ".join(map(percent, interval or [None])))
            rows.append([f"{dataset.title} {title}".strip(), f"{first.tokens:,}", *scores])
    if rows:
        titles = [RECIPES[name].title for name in PLAN.recipes]
        headers = ["Set", "Tokens", titles[0], "95% interval", *titles[1:]]
        print_table("Token accuracy, or entity F1 for CoNLL-2003 (%)", headers, rows)


if __name__ == "__main__":
    run(main)
