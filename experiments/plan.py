"""What each experiment needs. `python -m experiments.plan` prints that as rules for make."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from experiments import RESULTS
from experiments.data import DATASETS, Dataset
from experiments.output import NOT_RUN
from experiments.recipes import ADD_K, ADD_K_TO_EMISSIONS

HMMS = ("bigram", "trigram", "default")
KINDS = ("word", *HMMS)


class Plan(NamedTuple):
    sets: Sequence[str]
    recipes: Sequence[str] = ()  # of the saved models, on each set

    def datasets(self) -> list[Dataset]:
        """Return the sets that are there, and print what the others need."""
        wanted = [DATASETS[name] for name in self.sets]
        for needs in dict.fromkeys(each.needs for each in wanted if not each.is_present):
            print(f"{NOT_RUN} {needs}.\n")
        return [dataset for dataset in wanted if dataset.is_present]


PLANS = {
    "accuracy": Plan(
        ["ewt-upos", "ewt-xpos", "wsj", "hungarian-upos", "hungarian-feats", "conll2003"],
        ["default", "trigram"],
    ),
    "pos": Plan(["ewt-upos", "ewt-xpos", "wsj"], KINDS),
    "smoothing": Plan(["wsj-short"], [*ADD_K]),
    "curve": Plan(["ewt-upos"]),
    "ner": Plan(["conll2003"], ["word", "phrase", *ADD_K_TO_EMISSIONS, "trigram", "default"]),
    "decoders": Plan(["ewt-xpos"], ["default"]),
    "em": Plan(["ewt-upos"]),
    "lm": Plan(["ewt-upos-closed", "ewt-xpos-closed"], HMMS),
    "ptb": Plan(["ptb"], KINDS),
}


def rules() -> Iterator[str]:
    """Yield `target:prerequisite`, without spaces, since make splits the output at them."""
    for name, plan in PLANS.items():
        table = RESULTS / f"{name}.md"
        for dataset in (DATASETS[each] for each in plan.sets):
            yield f"{table}:{dataset.record}"
            for model in map(dataset.model_path, plan.recipes if dataset.is_present else ()):
                yield f"{table}:{model}"
                yield f"{model}:{dataset.record}"


if __name__ == "__main__":
    print(*rules(), sep="\n")
