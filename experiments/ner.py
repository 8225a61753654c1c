"""Named entities in CoNLL-2003."""

import hmmtag
from experiments.data import CONLL_NAMES
from experiments.output import percent, print_table, run
from experiments.plan import PLANS
from experiments.recipes import RECIPES

PLAN = PLANS["ner"]


def main() -> None:
    for dataset in PLAN.datasets():
        for split, title in CONLL_NAMES.items():
            gold, rows, entities = dataset.read(split), [], 0
            for name in PLAN.recipes:
                report = hmmtag.evaluate(dataset.model(name), gold)
                found = report.entities
                if found is None:
                    hint = "the last column must hold tags such as I-PER and O."
                    path = str(dataset.splits[split][0])
                    raise hmmtag.CorpusError("found no entity tags", hint, path)
                entities = found.gold
                scores = report.accuracy, found.precision, found.recall, found.f1
                rows.append([RECIPES[name].title, f"{found.found:,}", *map(percent, scores)])
            headers = ["Model", "Found", "Token accuracy", "Precision", "Recall", "F1"]
            print_table(f"{dataset.title} {title}, {entities:,} entities (%)", headers, rows)


if __name__ == "__main__":
    run(main)
