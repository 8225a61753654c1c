"""A trained window model: a weight for each feature and tag. This is also its file layout."""

from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hmmtag.archive import Archive, json_array, named_arrays
from hmmtag.model.compiled._scorer import Scorer
from hmmtag.model.features._spelling import FeatureTables
from hmmtag.model.features.feature_arrays import read_clusters, read_dictionary
from hmmtag.model.features.guesser import ClusterTable, Guesser, TagDictionary
from hmmtag.model.linear.passes import PassSettings
from hmmtag.support.arrays import Array, FloatArray, IntArray
from hmmtag.support.limits import MAX_TAGS
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

Heaviest: TypeAlias = list[list[tuple[str, float]]]  # for each tag, features' names and weights

SHOWN_FEATURES = 10


class WindowWeights(NamedTuple):
    """Each feature has a row of tags with their weights."""

    features: IntArray  # uint32 hashes, sorted
    bounds: IntArray  # int64
    tags: IntArray  # int16
    values: IntArray  # int8, in units
    unit: float  # in nats


class Window:
    def __init__(
        self,
        tags: list[str],
        weights: WindowWeights,
        *,
        dictionary: TagDictionary,
        clusters: ClusterTable | None,
        heaviest: Heaviest,
        columns: dict[str, list[str]],
    ) -> None:
        self.tags = tags
        self.weights = weights
        self.dictionary = dictionary
        self.clusters = clusters
        self.heaviest = heaviest  # A hash cannot be named later, so training names these.
        self.columns = columns  # see `Model.feature_columns`

    @cached_property
    def tables(self) -> FeatureTables:
        return FeatureTables(self.dictionary, self.clusters)

    def share_tables(self, guesser: Guesser) -> None:
        """Use a guesser's tables where they are the same, so that a word is looked up only once."""
        ours = [*self.dictionary, *(self.clusters or ())]
        theirs = [*guesser.dictionary, *(guesser.clusters or ())]
        if len(ours) == len(theirs) and all(map(np.array_equal, ours, theirs)):
            self.tables = guesser.tables

    @cached_property
    def scorer(self) -> Scorer:
        return Scorer(self.weights, self.tables, len(self.tags))

    def with_weights(self, weights: WindowWeights) -> "Window":
        return Window(
            self.tags,
            weights,
            dictionary=self.dictionary,
            clusters=self.clusters,
            heaviest=self.heaviest,
            columns=self.columns,
        )

    def column_scores(self, text: Text) -> FloatArray:
        """Return what the feature columns add to the score of each token and tag."""
        from hmmtag.model.linear.column_features import column_features

        scores = np.zeros((len(text.words.ids), len(self.tags)))
        for hashes in column_features(text, self.columns):
            scores += self.scorer.scores_of(hashes)
        return scores

    def arrays(self) -> dict[str, Array]:
        arrays = named_arrays("window", self.weights) | named_arrays(
            "window.facts", self.dictionary
        )
        arrays["window.unit"] = np.array(self.weights.unit, np.float64)
        arrays["window.tag_names"] = json_array(self.tags)
        arrays["window.heaviest"] = json_array(self.heaviest)
        if self.columns:
            arrays["window.columns"] = json_array(self.columns)
        if self.clusters is not None:  # A hybrid's HMM has the same ones, under the same name.
            arrays |= named_arrays("clusters", self.clusters)
        return arrays

    def describe(self) -> dict[str, Any]:
        """Return sizes, and the features that speak most for each tag."""
        sizes = {"features": len(self.weights.features), "weights": len(self.weights.values)}
        if self.clusters is not None:
            sizes["clustered_words"] = len(self.clusters.keys)
        features = {
            tag: [{"feature": name, "weight": weight} for name, weight in heaviest]
            for tag, heaviest in zip(self.tags, self.heaviest, strict=True)
        }
        return {"sizes": sizes, "features": features}

    def word_features(self, word: str, tags: list[str]) -> list[dict[str, Any]]:
        """Return those of a word's own features that speak most for one of some tags."""
        from hmmtag.model.features.extraction import REACH, extract
        from hmmtag.model.features.names import name_feature

        found = extract(Tokens.from_lists([[word]]), self.tables)
        own = slice(found.bounds[REACH], found.bounds[REACH + 1])
        by_name: dict[str, Array] = {}
        scores = self.scorer.scores_of(found.hashes[own, None])
        for row, label in zip(scores, found.labels[own].tolist(), strict=True):
            name = name_feature(label, word, REACH, self.tags)
            by_name[name] = by_name.get(name, 0) + row
        names, weights = list(by_name), np.array(list(by_name.values()))
        # A feature speaks for a tag only as far as it weighs more for it than for the others.
        leads = weights - weights.mean(1, keepdims=True)
        leads[[name == "bias" for name in names]] = 0
        leads[:, [tag not in tags for tag in self.tags]] = 0
        order = np.argsort(-leads, axis=None, kind="stable")[:SHOWN_FEATURES]
        features = [
            {"feature": names[row], "tag": self.tags[tag], "weight": float(weights[row, tag])}
            for row, tag in zip(*np.unravel_index(order, weights.shape), strict=True)
            if leads[row, tag] > 0 and weights[row, tag] > 0
        ]
        return sorted(features, key=itemgetter("weight"), reverse=True)


def read_window(archive: Archive, settings: PassSettings) -> Window:
    """Undo `Window.arrays`, and check all that the kernels rely on."""
    tags = archive.strings("window.tag_names")
    fits = 0 < len(set(tags)) == len(tags) <= 4 * MAX_TAGS
    archive.require(fits, "window.tag_names", "has a wrong length")
    features = archive.array("window.features", "u4", None)
    archive.require((features[1:] > features[:-1]).all(), "window.features", "is out of order")
    weighted = archive.indices("window.tags", "i2", len(tags), None)
    bounds = archive.bounds("window.lengths", len(features), len(weighted))
    weights = WindowWeights(
        features,
        bounds,
        weighted,
        archive.array("window.values", "i1", len(weighted)),
        float(archive.numbers("window.unit", "f8", 1e-9, 1)),
    )
    heaviest = archive.json("window.heaviest", list)
    is_valid = len(heaviest) == len(tags) and all(map(_are_named_weights, heaviest))
    archive.require(is_valid, "window.heaviest", "is not the JSON that it should be")
    dictionary, clusters = read_dictionary(archive, "window.facts"), read_clusters(archive)
    columns = archive.json("window.columns", dict) if "window.columns" in archive else {}
    is_valid = tuple(columns) == (settings.feature_columns or ()) and all(
        isinstance(cells, list) and set(map(type, cells)) <= {str} for cells in columns.values()
    )
    archive.require(is_valid, "window.columns", "differs from the model's feature columns")
    return Window(
        tags, weights, dictionary=dictionary, clusters=clusters, heaviest=heaviest, columns=columns
    )


def _are_named_weights(value: object) -> bool:
    return isinstance(value, list) and all(
        isinstance(entry, list) and list(map(type, entry)) == [str, float] for entry in value
    )
