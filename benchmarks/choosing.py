"""Accuracy against speed for every kind and the peers, and `hf:` against transformers' pipeline.

Both sections work inside one process, and need the models that `make deep` saves.
"""

import json
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import chdir
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from time import process_time
from typing import NamedTuple

import hmmtag
from benchmarks import peers
from benchmarks.inputs import CORPORA, RESULTS, Missing, require
from benchmarks.peers import Sentences
from benchmarks.timing import one_core, seconds_of
from experiments.deep_models import CONLL, EWT, READY_MADE, Task
from experiments.output import percent, print_table
from experiments.recipes import RECIPES

HOME = Path.cwd()  # The sections work in another folder, but the tasks' paths start here.
KINDS = ("bigram", "trigram", "default", "memm", "crf", "hybrid", "crf-en", "hybrid-en")
TASKS = {"EWT UPOS test (%)": EWT, "CoNLL-2003 testb (F1)": CONLL}
ROUNDS = 3
# A round has every tenth sentence of Brown, and a deep model every twenty-fifth of those.
STEP, DEEP_STEP = 10, 25
BATCH_SIZES = (1, 4, 16)
PIPELINE_SENTENCES = 150


class System(NamedTuple):
    name: str
    score: float
    tag: Callable[[Sentences], object]
    step: int = 1


class Point(NamedTuple):
    score: float
    speed: float  # words a second


def accuracy_against_speed() -> None:
    _require_torch()
    require(CORPORA / "brown" / "tagged")
    brown = [sentence.words for sentence in hmmtag.read(CORPORA / "brown" / "tagged")]
    texts = [brown[first::STEP] for first in range(ROUNDS)]
    points = {title: _measured(_systems(task), texts) for title, task in TASKS.items()}
    rows = []
    for name in dict.fromkeys(name for of_task in points.values() for name in of_task):
        cells = [_cells(of_task.get(name)) for of_task in points.values()]
        rows.append([name, *(cell for pair in cells for cell in pair)])
    headers = ["System", *(header for title in TASKS for header in (title, "Words a second"))]
    print_table("Accuracy, and speed on one core", headers, rows)
    _draw(points)


def _require_torch() -> None:
    if not (find_spec("torch") and find_spec("transformers")):
        raise Missing("torch and transformers, which `make deep` installs")


def _read(task: Task, split: str) -> list[hmmtag.Sentence]:
    with chdir(HOME):
        if not task.dataset.is_present:
            raise Missing(task.dataset.needs)
        return task.dataset.read(split)


def _systems(task: Task) -> list[System]:
    path, row = HOME / task.model_path, RESULTS / "deep" / f"{task.dataset.name}.json"
    if not (path.exists() and row.exists()):
        raise Missing(f"the model and the score that `make deep ONLY={task.dataset.name}` saves")
    train, gold = _read(task, "train"), _read(task, "test")
    systems = []
    for recipe in map(RECIPES.__getitem__, KINDS):
        tagger = recipe.train(train)
        name = f"`{recipe.kind}{' --clusters en' if recipe.needs_english else ''}`"
        systems.append(System(name, hmmtag.evaluate(tagger, gold).headline, tagger.tag_sents))
    [[*_, score, _in_context]] = json.loads(row.read_text("utf-8"))
    systems.append(System("`deep`", float(score) / 100, hmmtag.load(path).tag_sents, DEEP_STEP))
    names = ["CRFsuite"] if task is CONLL else list(peers.PEERS)
    return systems + [_peer(name, task, train, gold) for name in names]


def _peer(
    name: str, task: Task, train: list[hmmtag.Sentence], gold: list[hmmtag.Sentence]
) -> System:
    learn, load = peers.PEERS[name]
    model = f"{name}-{task.dataset.name}.model"
    if not os.path.exists(model):
        print(f"Training {name} on {task.dataset.title}", file=sys.stderr)
        learn([each.words for each in train], [each.tags for each in train], model)
    tag = load(model)
    words = [sentence.words for sentence in gold]
    tagged = [hmmtag.Sentence(*pair) for pair in zip(words, tag(words), strict=True)]
    return System(name, hmmtag.evaluate(tagged, gold).headline, tag)


def _measured(systems: Sequence[System], texts: Sequence[Sentences]) -> dict[str, Point]:
    """The systems take turns, and each round has text that they have not met."""
    import torch

    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    speeds: dict[str, list[float]] = {system.name: [] for system in systems}
    with one_core():
        for text in texts:
            for system in systems:
                sentences = text[:: system.step]
                start = process_time()
                system.tag(sentences)
                speeds[system.name].append(sum(map(len, sentences)) / (process_time() - start))
    torch.set_num_threads(threads)
    return {system.name: Point(system.score, median(speeds[system.name])) for system in systems}


def _cells(point: Point | None) -> list[str]:
    if point is None:
        return ["-", "-"]
    return [percent(point.score), f"{float(f'{point.speed:.2g}'):,.0f}"]


def _draw(points: dict[str, dict[str, Point]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 4.5), layout="constrained")
    styles: dict[str, dict[str, str]] = {}
    for axes, (title, of_task) in zip(figure.subplots(1, len(points)), points.items(), strict=True):
        for name, point in of_task.items():
            is_ours = name not in peers.PEERS
            style = {"color": f"C{len(styles) % 10}", "marker": "o" if is_ours else "x"}
            label = None if name in styles else name.strip("`")
            style = styles.setdefault(name, style)
            axes.plot(point.speed, 100 * point.score, linestyle="", label=label, **style)
        axes.set(xscale="log", xlabel="Words a second on one core", ylabel=title)
        axes.grid(color="#e2e2e2")
    figure.legend(loc="outside right center")
    figure.savefig(RESULTS / "bench-choosing.png", dpi=90)


def beside_pipeline() -> None:
    """Both sides have every core that torch takes, and neither is timed while it loads."""
    _require_torch()
    import torch

    from experiments.pipeline import open_pipeline, tag_with

    testb = [sentence.words for sentence in _read(CONLL, "test")]
    step = max(len(testb) // PIPELINE_SENTENCES, 1)
    pipeline = open_pipeline()
    taggers: dict[str, Callable[[Sentences], object]] = {
        f"`hf:{READY_MADE}`": hmmtag.load(f"hf:{READY_MADE}").tag_sents
    }
    for size in BATCH_SIZES:
        taggers[f"`pipeline`, in batches of {size}"] = partial(tag_with, pipeline, batch_size=size)
    speeds: dict[str, list[float]] = {name: [] for name in taggers}
    for tag in taggers.values():
        tag(testb[:4])
    for first in range(ROUNDS):
        # Sorted by length, the pipeline's batches need the least padding.
        text = sorted(testb[first::step], key=len)
        for name, tag in taggers.items():
            speeds[name].append(sum(map(len, text)) / seconds_of(tag, text))
    best = max(map(median, list(speeds.values())[1:]))
    rows = [
        [
            name,
            f"{median(each):,.0f}",
            f"{min(each):,.0f} to {max(each):,.0f}",
            f"{median(each) / best:.2f}×",
        ]
        for name, each in speeds.items()
    ]
    headers = ["Program", "Words a second", "Range", "Over the pipeline's best"]
    print_table(f"Sentences of CoNLL-2003 testb; threads: {torch.get_num_threads()}", headers, rows)
