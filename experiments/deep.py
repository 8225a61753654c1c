"""The accuracy of deep models. `python -m experiments.deep [PART...]` measures some parts, or all.

Each part takes minutes, so its rows are kept in RESULTS/deep/ until that folder is removed.
"""

import json
import sys
from collections.abc import Callable
from functools import partial
from itertools import chain
from statistics import median
from time import process_time
from typing import NamedTuple, cast

import hmmtag
from experiments import RESULTS
from experiments.data import DATASETS
from experiments.deep_models import CONLL, EWT, FASHION, HUNGARIAN, NEWS, READY_MADE, Task
from experiments.output import NOT_RUN, percent, print_table, run
from experiments.recipes import RECIPES
from hmmtag.decoding import Decoding
from hmmtag.model.deep.deep_model import DeepModel
from hmmtag.tagger import model_of

Rows = list[list[str]]


def score(tagger: hmmtag.Tagger, gold: list[hmmtag.Sentence]) -> str:
    return percent(hmmtag.evaluate(tagger, gold).headline)


def scores_and_speeds(taggers: dict[str, hmmtag.Tagger], gold: list[hmmtag.Sentence]) -> Rows:
    """The taggers take turns on each third of the sentences, and a speed is the median."""
    thirds = [gold[first::3] for first in range(3)]
    tagged: dict[str, list[list[tuple[str, str]]]] = {name: [] for name in taggers}
    speeds: dict[str, list[float]] = {name: [] for name in taggers}
    for third in thirds:
        for name, tagger in taggers.items():
            start = process_time()
            found = tagger.tag_sents(third)
            speeds[name].append(sum(map(len, found)) / (process_time() - start))
            tagged[name] += found
    rows = []
    for name in taggers:
        f1 = hmmtag.evaluate(tagged[name], list(chain(*thirds))).headline
        rows.append([name, percent(f1), f"{float(f'{median(speeds[name]):.2g}'):,.0f}"])
    return rows


def trained(task: Task) -> Rows:
    recipe, gold, deep = RECIPES[task.rival], task.dataset.read(task.split), task.model()
    taggers = recipe.train(task.dataset.read("train")), deep, deep.with_options(context="document")
    return [[task.title, recipe.title, *(score(tagger, gold) for tagger in taggers)]]


def bits() -> Rows:
    model, gold = cast(DeepModel, model_of(CONLL.model())), CONLL.dataset.read("dev")
    taggers = {str(bits): hmmtag.Tagger(Decoding(model.with_bits(bits))) for bits in (32, 8)}
    return scores_and_speeds(taggers, gold)


def ready_made() -> Rows:
    from experiments.pipeline import open_pipeline, tag_with

    gold = CONLL.dataset.read("test")
    theirs = tag_with(open_pipeline(), [sentence.words for sentence in gold], batch_size=1)
    return [
        [f"`hf:{READY_MADE}`", score(hmmtag.load(f"hf:{READY_MADE}"), gold)],
        ["The same in transformers' `pipeline`", percent(hmmtag.evaluate(theirs, gold).headline)],
    ]


def student() -> Rows:
    """The deep model labels the training articles' other sentences, whose own tags stay unread."""
    teacher, recipe = NEWS.model(), RECIPES["crf-en"]
    own, gold = NEWS.dataset.read("train"), NEWS.dataset.read("dev")
    text = [sentence.words for sentence in DATASETS["world-news"].read("train")[len(own) :]]
    labelled = teacher.tag_sents(text)
    more = f"The same, and {sum(map(len, text)):,} words that `deep` labelled"
    taggers = {"`crf --clusters en`": recipe.train(own), more: recipe.train([*own, *labelled])}
    return scores_and_speeds(taggers | {"`deep`": teacher}, gold)


class Table(NamedTuple):
    caption: str
    headers: list[str]
    parts: dict[str, tuple[Task, Callable[[], Rows]]]  # each with the task whose data it needs
    labels: int = 1


TASKS = CONLL, NEWS, FASHION, EWT, HUNGARIAN
TABLES = [
    Table(
        "Entity F1, or token accuracy for UPOS (%)",
        ["Task", "Other kind", "Its score", "`deep`", "With `--context document`"],
        {task.dataset.name: (task, partial(trained, task)) for task in TASKS},
        labels=2,
    ),
    Table(
        "A ready-made model on CoNLL-2003 testb",
        ["Model", "F1"],
        {"ready-made": (CONLL, ready_made)},
    ),
    Table(
        "The precision of the products, on CoNLL-2003 testa",
        ["Bits", "F1", "Words a CPU second"],
        {"bits": (CONLL, bits)},
    ),
    Table(
        "From 400 sentences of world news, on its dev split",
        ["Model", "F1", "Words a CPU second"],
        {"student": (NEWS, student)},
    ),
]


def rows_of(name: str, task: Task, measure: Callable[[], Rows], *, is_wanted: bool) -> Rows:
    path = RESULTS / "deep" / f"{name}.json"
    if not path.exists():
        if not (is_wanted and task.dataset.is_present):
            print(f"{NOT_RUN} {task.dataset.needs if is_wanted else f'ONLY={name}'}.\n")
            return []
        print(f"Measuring {name}", file=sys.stderr)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(measure()), "utf-8")
    return cast(Rows, json.loads(path.read_text("utf-8")))


def main(*wanted: str) -> None:
    names = [name for table in TABLES for name in table.parts]
    if unknown := set(wanted) - set(names):
        sys.exit(f"Error: no part {min(unknown)!r}. Choose from {', '.join(names)}.")
    for table in TABLES:
        rows = []
        for name, (task, measure) in table.parts.items():
            rows += rows_of(name, task, measure, is_wanted=name in (wanted or names))
        if rows:
            print_table(table.caption, table.headers, rows, labels=table.labels)


if __name__ == "__main__":
    run(main, *sys.argv[1:])
