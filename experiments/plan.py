"""What each experiment needs. `python -m experiments.plan` prints that as rules for make."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from experiments import RESULTS
from experiments.data import DATASETS, Dataset
from experiments.output import NOT_RUN
from experiments.recipes import ADD_K, ADD_K_TO_EMISSIONS, RECIPES

HMMS = ("bigram", "trigram", "default")
KINDS = ("word", *HMMS)
WINDOW_KINDS = ("memm", "crf", "hybrid")
WITH_CLUSTERS = ("default-en", "memm-en", "crf-en", "hybrid-en")


class Plan(NamedTuple):
    sets: Sequence[str]
    recipes: Sequence[str] = ()  # of the saved models, on each set

    def recipes_for(self, dataset: Dataset) -> list[str]:
        """Return the recipes that can be trained on a set."""
        if not (dataset.is_present and "train" in dataset.splits):
            return []
        return [n for n in self.recipes if dataset.is_english or not RECIPES[n].needs_english]

    def datasets(self) -> list[Dataset]:
        """Return the sets that are there, and print what the others need."""
        wanted = [DATASETS[name] for name in self.sets]
        for needs in dict.fromkeys(each.needs for each in wanted if not each.is_present):
            print(f"{NOT_RUN} {needs}.\n")
        return [dataset for dataset in wanted if dataset.is_present]


PLANS = {
    "accuracy": Plan(
        ["ewt-upos", "ewt-xpos", "wsj", "hungarian-upos", "hungarian-feats", "conll2003"],
        [*HMMS, *WINDOW_KINDS, *WITH_CLUSTERS],
    ),
    "clusters": Plan(["conll2003", "wikipedia"], ["crf", "crf-en"]),
    "card": Plan(["ewt-upos", "wsj", "uner-ewt", "conll2003"]),
    "confidence": Plan(["uner-ewt"]),
    "redaction": Plan(["uner-ewt"]),
    "pos": Plan(["ewt-upos", "ewt-xpos", "wsj"], [*KINDS, "hybrid", "hybrid-en"]),
    "smoothing": Plan(["wsj-short"], [*ADD_K]),
    "curve": Plan(["ewt-upos"]),
    "ner": Plan(
        ["conll2003"],
        ["word", "phrase", *ADD_K_TO_EMISSIONS, "trigram", "default", "crf", "crf-en"],
    ),
    "adapting": Plan(["world-news"]),
    "evidence": Plan(["conll2000", "fashion", "vectors"]),
    "context": Plan(["conll2003", "world-news"], ["crf-en"]),
    "dates": Plan(["world-news"]),
    "decoders": Plan(["ewt-xpos"], ["default"]),
    "em": Plan(["ewt-upos"]),
    "dictionary": Plan(["ewt-upos"]),
    "lm": Plan(["ewt-upos-closed", "ewt-xpos-closed"], HMMS),
    "ptb": Plan(["ptb"], [*KINDS, "hybrid", "hybrid-en"]),
}


def rules() -> Iterator[str]:
    """Yield `target:prerequisite`, without spaces, since make splits the output at them."""
    for name, plan in PLANS.items():
        table = RESULTS / f"{name}.md"
        for dataset in (DATASETS[each] for each in plan.sets):
            yield f"{table}:{dataset.record}"
            for model in map(dataset.model_path, plan.recipes_for(dataset)):
                yield f"{table}:{model}"
                yield f"{model}:{dataset.record}"


if __name__ == "__main__":
    print(*rules(), sep="\n")
