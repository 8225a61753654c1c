"""Train a window model, pass by pass. docs/models.md says how the constants were chosen."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from hmmtag.model.base import Model, Training
from hmmtag.model.linear._trainer import Trainer
from hmmtag.model.linear.column_features import usual_cells
from hmmtag.model.linear.examples import Examples
from hmmtag.model.linear.passes import PassSettings
from hmmtag.model.linear.sampling import samples
from hmmtag.model.linear.training_memory import check_training_fits
from hmmtag.model.linear.warm_start import OldWeights, WarmStart
from hmmtag.model.linear.window import SHOWN_FEATURES, Heaviest, Window, WindowWeights
from hmmtag.model.training_corpus import Corpus
from hmmtag.support import progress
from hmmtag.support.arrays import BoolArray, FloatArray, IntArray, bounds_of, take_rows
from hmmtag.support.threads import made_ahead

_LARGEST_UNIT = 1 / 32  # nats; a weight is at most 127 units


class Recipe(NamedTuple):
    rate: float = 0.2  # of AdaGrad
    step_rate: float = 0.3  # the same for transitions
    damping: float = 0.5  # what each weight's sum of squared gradients starts from
    dropout: float = 0.25  # the chance that a feature is left out of an example
    margin: float = 1.0  # nats that wrong tags get for free in training
    least_error: float = 0.01  # A smaller one is not worth an update.
    least_weight: float = 0.05  # A smaller one is not worth keeping.
    cut: float = 1e-4  # see `Chain`
    most_states: int = 24
    longest_piece: int = 128  # A longer sentence is learnt in pieces, so that memory stays small.


RECIPE = Recipe()
# An update takes smaller steps and leaves out more, since its corpus is small and the old weights
# are good.
UPDATE_RECIPE = Recipe(damping=40, dropout=0.5)


def train_window(
    data: Training,
    corpus: Corpus,
    settings: PassSettings,
    legal: BoolArray,
    *,
    loss: str,
    scale: float,
    build: Callable[[Window, FloatArray], Model],
    old: OldWeights | None = None,
) -> Model:
    """Return the model of the last pass, or of the pass that `data.judge` scores highest.

    All weights are multiplied by `scale`. `build` makes a model of a window and of the weights of
    the transitions, whose last row is the start. Training starts from any `old` weights.
    """
    check_training_fits(corpus, has_transitions=loss != "softmax")
    recipe = RECIPE if old is None else UPDATE_RECIPE
    earlier = None if old is None else old.window.dictionary
    names = settings.feature_columns or ()
    examples = Examples(corpus, data.clusters, earlier, names)
    columns = {name: usual_cells(corpus.text.columns[name]) for name in names}
    if old is not None:
        columns |= old.window.columns
    trainer = Trainer(examples, legal, loss, recipe)
    warm_start = None if old is None else WarmStart(old, examples)
    if warm_start is not None:
        warm_start.prepare(trainer, feature_scale=scale * (1 - recipe.dropout), step_scale=scale)
    tags = list(corpus.tags.types)

    def current() -> Model:
        weights, heaviest = _averaged(trainer, examples, recipe, scale)
        if warm_start is not None:
            weights = warm_start.completed(weights)
        steps = np.zeros((len(tags) + 1, len(tags)))
        if trainer.transitions is not None:
            before, tag, values = trainer.transitions.averages(0)
            steps[before, tag] = scale * values
        window = Window(
            tags,
            weights,
            dictionary=examples.dictionary,
            clusters=data.clusters,
            heaviest=heaviest,
            columns=columns,
        )
        return build(window, steps)

    best, best_score = None, -inf
    epochs = settings.epochs
    passes = samples(
        examples,
        epochs=epochs,
        dropout=recipe.dropout,
        longest_piece=recipe.longest_piece,
        seed=settings.seed,
    )
    with progress.counting("Training", "tokens", epochs * len(examples.ids)) as count_tokens:
        for sample in made_ahead(passes):
            trainer.learn(sample)
            count_tokens(sample.token_count)
            if sample.ends_pass and data.judge is not None:
                model = current()
                score = data.judge(model)
                if score >= best_score:
                    best, best_score = model, score
    return best or current()


def _averaged(
    trainer: Trainer, examples: Examples, recipe: Recipe, scale: float
) -> tuple[WindowWeights, Heaviest]:
    """Return the average weights that are worth keeping, in whole units."""
    feature, tags, values = trainer.features.averages(recipe.least_weight)
    values *= 1 - recipe.dropout  # Tagging sees every feature, and training saw only this share.
    largest = float(np.abs(values).max(initial=recipe.least_weight))
    unit = min(largest / 127, _LARGEST_UNIT)
    units = np.rint(values / unit).clip(-127, 127).astype(np.int8)
    heaviest = _heaviest(examples, feature, tags, units * (scale * unit))

    lengths = np.bincount(feature, minlength=len(examples.hashes))
    kept = np.flatnonzero(lengths)
    kept = kept[np.argsort(examples.hashes[kept])]
    at, bounds = take_rows(bounds_of(lengths), kept)
    weights = WindowWeights(examples.hashes[kept], bounds, tags[at], units[at], scale * unit)
    return weights, heaviest


def _heaviest(
    examples: Examples, features: IntArray, tags: IntArray, weights: FloatArray
) -> Heaviest:
    by_tag = np.argsort(tags, kind="stable")
    ends = np.cumsum(np.bincount(tags, minlength=len(examples.tags)))
    chosen = []
    for places in np.split(by_tag, ends[:-1]):
        places = places[weights[places] > 0]
        chosen.append(places[np.argsort(-weights[places], kind="stable")[:SHOWN_FEATURES]])
    names = examples.names(features[np.concatenate(chosen)])
    return [
        [(names[int(features[i])], round(float(weights[i]), 4)) for i in places]
        for places in chosen
    ]
