"""The window features of a corpus, as the trainer reads them."""

from itertools import pairwise

import numpy as np

from hmmtag.inference.lattice import Candidates
from hmmtag.model.counts import tally
from hmmtag.model.features import names
from hmmtag.model.features._spelling import FeatureTables
from hmmtag.model.features.dictionary import collect_dictionary, extended
from hmmtag.model.features.extraction import PLACES, REACH, extract
from hmmtag.model.features.guesser import ClusterTable, TagDictionary
from hmmtag.model.linear._trainer import renumber
from hmmtag.model.training_corpus import Corpus
from hmmtag.support import progress
from hmmtag.support.arrays import IntArray, bounds_of
from hmmtag.text.tokens import Tokens

# Some features are the tags that training gave a word. If a sentence's own tags counted there, the
# model would trust those features far too much. So each part of the corpus sees only the others.
FOLDS = 20


def dictionary_of(
    corpus: Corpus, left_out: slice = slice(0), *, earlier: TagDictionary | None = None
) -> TagDictionary:
    """File the tags of the corpus's words, without some of its tokens.

    The entries of an `earlier` dictionary stay as they are, since weights were trained on them.
    """
    words, tags = np.delete(corpus.words.ids, left_out), np.delete(corpus.tags.ids, left_out)
    (word, tag), counts = tally([words, tags])
    bounds = bounds_of(np.bincount(word, minlength=len(corpus.counts.words)))
    dictionary = collect_dictionary(corpus.counts.words, Candidates(bounds, tag, counts))
    return dictionary if earlier is None else extended(earlier, dictionary)


class Examples:
    """As in `Extracted`, but features are numbered, and a word is a new type in each fold."""

    def __init__(
        self, corpus: Corpus, clusters: ClusterTable | None, earlier: TagDictionary | None = None
    ) -> None:
        words = corpus.words
        self.tags = corpus.tags.types
        self.gold = corpus.tags.ids
        self.bounds = words.bounds
        self.ids = np.empty_like(words.ids)
        self.types: list[str] = []
        parts = []
        cuts = np.linspace(0, len(words.bounds) - 1, FOLDS + 1).astype(np.int64).tolist()
        for first, end in progress.tracked(pairwise(cuts), "Finding features", "parts", FOLDS):
            tokens = slice(words.bounds[first], words.bounds[end])
            used, ids = np.unique(words.ids[tokens], return_inverse=True)
            types = [words.types[i] for i in used.tolist()]
            fold = Tokens(types, ids.astype(np.int32), words.bounds[first : end + 1] - tokens.start)
            dictionary = dictionary_of(corpus, tokens, earlier=earlier)
            parts.append(extract(fold, FeatureTables(dictionary, clusters)))
            self.ids[tokens] = ids + len(self.types)
            self.types += [*types, ""]

        self.row_bounds = bounds_of(np.concatenate([np.diff(part.bounds) for part in parts]))
        self.labels = np.concatenate([part.labels for part in parts])
        features = np.concatenate(
            [*(part.hashes for part in parts), *(part.pairs.ravel() for part in parts)]
        )
        del parts
        self.hashes = renumber(features)
        self.word_features = features[: len(self.labels)].view(np.int32)
        self.pair_features = features[len(self.labels) :].view(np.int32).reshape(len(self.ids), -1)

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
            found[feature] = names.name_pair(number, self._window(token))
        for feature, at in _first_places(self.word_features, is_wanted):
            word, place = divmod(int(self.row_bounds.searchsorted(at, "right")) - 1, PLACES)
            label = int(self.labels[at])
            found[feature] = names.name_feature(label, self.types[word], place, self.tags)
        return found

    def _window(self, token: int) -> list[str]:
        sentence = self.bounds.searchsorted(token, "right") - 1
        inside = range(self.bounds[sentence], self.bounds[sentence + 1])
        around = range(token - REACH, token + REACH + 1)
        return [self.types[self.ids[i]] if i in inside else "" for i in around]


def _first_places(features: IntArray, is_wanted: IntArray) -> list[tuple[int, int]]:
    places = np.flatnonzero(is_wanted[features])
    distinct, first = np.unique(features[places], return_index=True)
    return list(zip(distinct.tolist(), places[first].tolist(), strict=True))
