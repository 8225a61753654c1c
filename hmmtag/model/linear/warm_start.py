"""Go on training from a saved model's weights, for `train --update`.

The trainer holds only the features that the new corpus has. The others keep their old weights.
"""

from typing import NamedTuple

import numpy as np

from hmmtag.model.adapting import NEW_TAG_PENALTY
from hmmtag.model.linear._trainer import Trainer
from hmmtag.model.linear.examples import Examples
from hmmtag.model.linear.window import Window, WindowWeights
from hmmtag.support.arrays import BoolArray, FloatArray, IntArray, row_of

# With many new tags, only the largest weights are copied, so that the model stays small.
MOST_COPIES = 4_000_000


class Entries(NamedTuple):
    """Some weights, each with its feature and its tag."""

    hashes: IntArray  # uint32
    tags: IntArray  # int16
    values: FloatArray  # float32, in nats

    @classmethod
    def of(cls, weights: WindowWeights) -> "Entries":
        hashes = weights.features[row_of(weights.bounds)]
        return cls(hashes, weights.tags, weights.values * np.float32(weights.unit))

    @classmethod
    def joined(cls, parts: "list[Entries]") -> "Entries":
        return cls(*(np.concatenate(field) for field in zip(*parts, strict=True)))

    def where(self, keep: BoolArray | IntArray) -> "Entries":
        return Entries(self.hashes[keep], self.tags[keep], self.values[keep])

    def as_weights(self, unit: float) -> WindowWeights:
        entries = self.where(np.argsort(self.hashes, kind="stable"))
        features, firsts = np.unique(entries.hashes, return_index=True)
        bounds = np.append(firsts, len(entries.hashes)).astype(np.int64)
        units = np.rint(entries.values / unit).clip(-127, 127).astype(np.int8)
        return WindowWeights(features, bounds, entries.tags, units, unit)


class OldWeights(NamedTuple):
    """The model to go on from."""

    window: Window
    steps: FloatArray  # [tag before or the start, tag]
    origins: IntArray  # see `Adaptation`


class WarmStart:
    """Divides the old weights between the trainer and those that it will never see."""

    def __init__(self, old: OldWeights, examples: Examples) -> None:
        self._old = old
        self._examples = examples
        entries = Entries.of(old.window.weights)
        is_trained = np.isin(old.window.weights.features, examples.hashes, assume_unique=True)
        is_trained = is_trained[row_of(old.window.weights.bounds)]
        self._trained = self._with_new_tags(entries.where(is_trained))
        self._untouched = self._with_new_tags(entries.where(~is_trained))

    def prepare(self, trainer: Trainer, *, feature_scale: float, step_scale: float) -> None:
        """The scales are those by which the trainer's weights will be multiplied afterwards."""
        hashes, tags, values = self._trained
        by_hash = np.argsort(self._examples.hashes).astype(np.int32)
        features = by_hash[self._examples.hashes[by_hash].searchsorted(hashes)]
        values = values / np.float32(feature_scale)
        is_new = tags >= len(self._old.window.tags)
        values[is_new & (features == self._examples.bias)] -= NEW_TAG_PENALTY
        trainer.features.start_from(features, tags, values)

        origins, start = self._old.origins, len(self._old.window.tags)
        steps = self._old.steps[np.append(origins, start)][:, origins]
        trainer.start_steps_from(steps / step_scale)

    def completed(self, trained: WindowWeights) -> WindowWeights:
        """Add to the trained weights those of the features that the corpus lacks."""
        unit = max(trained.unit, self._old.window.weights.unit)
        return Entries.joined([Entries.of(trained), self._untouched]).as_weights(unit)

    def _with_new_tags(self, entries: Entries) -> Entries:
        """Give each new tag a copy of the weights of its origin."""
        origins = self._old.origins.tolist()
        new_tags = range(len(self._old.window.tags), len(origins))
        parts = [entries]
        largest: dict[int, Entries] = {}  # the weights of each origin that are worth copying
        for tag in new_tags:
            if origins[tag] not in largest:
                own = entries.where(entries.tags == origins[tag])
                by_size = np.argsort(-np.abs(own.values), kind="stable")
                largest[origins[tag]] = own.where(np.sort(by_size[: MOST_COPIES // len(new_tags)]))
            copy = largest[origins[tag]]
            parts.append(copy._replace(tags=np.full_like(copy.tags, tag)))
        return Entries.joined(parts)
