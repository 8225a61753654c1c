"""The window features of a corpus, as the trainer reads them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hmmtag.model.features import names
from hmmtag.model.features._spelling import FeatureTables
from hmmtag.model.features.dictionary import TaggedWords, extended
from hmmtag.model.features.extraction import PLACES, REACH, Extracted, extract
from hmmtag.model.features.guesser import ClusterTable, TagDictionary
from hmmtag.model.linear._examples import Numbering
from hmmtag.model.linear.column_features import TEMPLATES, column_features, name_column_feature
from hmmtag.model.training_corpus import Corpus
from hmmtag.support import progress
from hmmtag.support.arrays import IntArray, bounds_of
from hmmtag.support.threads import in_threads, usable_cores
from hmmtag.text.tokens import Tokens

# Some features are the tags that training gave a word. If a sentence's own tags counted there, the
# model would trust those features far too much. So each part of the corpus sees only the others.
FOLDS = 20


class Examples:
    """As in `Extracted`, but features are numbered, and a word is a new type in each fold.

    The entries of an `earlier` dictionary stay as they are, since weights were trained on them.
    """

    def __init__(
        self,
        corpus: Corpus,
        clusters: ClusterTable | None,
        earlier: TagDictionary | None = None,
        columns: Sequence[str] = (),
    ) -> None:
        words = corpus.words
        self.tags = corpus.tags.types
        self.gold = corpus.tags.ids
        self.bounds = words.bounds
        tagged_words = TaggedWords(words, corpus.tags.ids)

        def dictionary_without(tokens: slice) -> TagDictionary:
            dictionary = tagged_words.dictionary(tokens)
            return dictionary if earlier is None else extended(earlier, dictionary)

        def extract_fold(sentences: tuple[int, int]) -> tuple[Tokens, Extracted]:
            bounds = words.bounds[sentences[0] : sentences[1] + 1]
            tokens = slice(bounds[0], bounds[-1])
            used, ids = np.unique(words.ids[tokens], return_inverse=True)
            types = [words.types[i] for i in used.tolist()]
            fold = Tokens(types, ids.astype(np.int32), bounds - bounds[0])
            return fold, extract(fold, FeatureTables(dictionary_without(tokens), clusters))

        self.dictionary = dictionary_without(slice(0))
        self.types: list[str] = []
        cuts = np.linspace(0, len(words.bounds) - 1, FOLDS + 1).astype(np.int64).tolist()
        folds = in_threads(extract_fold, pairwise(cuts), usable_cores())
        numbering, parts, ids = Numbering(), [], []
        for fold, part in progress.tracked(folds, "Finding features", "parts", FOLDS):
            numbering.renumber(part.hashes)
            parts.append(part)
            ids.append(fold.ids + len(self.types))
            self.types += [*fold.types, ""]

        self.ids = np.concatenate(ids)
        self.row_bounds = bounds_of(np.concatenate([np.diff(part.bounds) for part in parts]))
        self.labels = np.concatenate([part.labels for part in parts])
        self.word_features = np.concatenate([part.hashes for part in parts]).view(np.int32)
        pairs = np.concatenate([part.pairs for part in parts])
        del parts
        if columns:  # Like the pairs, these features are each token's own.
            pairs = np.hstack([pairs, *column_features(corpus.text, columns)])
        self._columns = [(name, corpus.text.columns[name]) for name in columns]
        numbering.renumber(pairs.ravel())
        self.pair_features = pairs.view(np.int32)
        self.hashes = numbering.hashes()

    @property
    def bias(self) -> int:
        """The number of the feature that every token has."""
        return int(self.word_features[np.argmax(self.labels == names.BIAS)])

    def names(self, features: IntArray) -> dict[int, str]:
        """Name some features, each after its first example."""
        is_wanted = np.zeros(len(self.hashes), bool)
        is_wanted[features] = True
        found = {}
        for feature, at in _first_places(self.pair_features.ravel(), is_wanted):
            token, number = divmod(at, self.pair_features.shape[1])
            found[feature] = self._name_pair(number, token)
        for feature, at in _first_places(self.word_features, is_wanted):
            word, place = divmod(int(self.row_bounds.searchsorted(at, "right")) - 1, PLACES)
            label = int(self.labels[at])
            found[feature] = names.name_feature(label, self.types[word], place, self.tags)
        return found

    def _name_pair(self, number: int, token: int) -> str:
        words = self._window(self.types, self.ids, token)
        word_pairs = self.pair_features.shape[1] - len(self._columns) * len(TEMPLATES)
        if number < word_pairs:
            return names.name_pair(number, words)
        column, template = divmod(number - word_pairs, len(TEMPLATES))
        name, cells = self._columns[column]
        around = self._window(cells.types, cells.ids, token)
        return name_column_feature(template, name, around, words)

    def _window(self, types: Sequence[str], ids: IntArray, token: int) -> list[str]:
        sentence = self.bounds.searchsorted(token, "right") - 1
        inside = range(self.bounds[sentence], self.bounds[sentence + 1])
        around = range(token - REACH, token + REACH + 1)
        return [types[ids[i]] if i in inside else "" for i in around]


def _first_places(features: IntArray, is_wanted: IntArray) -> list[tuple[int, int]]:
    places = np.flatnonzero(is_wanted[features])
    distinct, first = np.unique(features[places], return_index=True)
    return list(zip(distinct.tolist(), places[first].tolist(), strict=True))
