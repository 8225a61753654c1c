"""Find listed names in a batch, in a time that does not grow with the list.

Corpora differ on whether Coca-Cola is one token or three, so names and text are both cut into
pieces at every punctuation mark. The trie's edges are such pieces, and a match counts only if it
starts and ends where tokens do. A piece is known by a 64-bit hash.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hmmtag.entities._names import Trie, pieces
from hmmtag.support.arrays import Array, BoolArray, IntArray, bounds_of, distinct, take_rows
from hmmtag.text.tokens import Tokens
from hmmtag.tokenizer.segmentation import segment

if TYPE_CHECKING:
    from hmmtag.tokenizer.conventions import Conventions


class Names(NamedTuple):
    """Name i is parts[bounds[i]:bounds[i + 1]]. Only a pattern of tokens has several parts."""

    parts: list[str]  # without line feeds
    any_case: BoolArray  # of each part
    bounds: IntArray

    def select(self, numbers: IntArray) -> "Names":
        parts, bounds = take_rows(self.bounds, numbers)
        return Names([self.parts[i] for i in parts.tolist()], self.any_case[parts], bounds)

    def as_lines(self) -> str:
        return "\n".join([*self.parts, ""])


class NameTrie:
    """Of names that are alike, it finds the last."""

    def __init__(self, names: Names, conventions: "Conventions | None" = None) -> None:
        # A word is looked up as it is, or in any case, or both, as the names need.
        self._cases = [case for case in (False, True) if case in names.any_case] or [False]
        split = segment(names.as_lines(), conventions)
        word_bounds = split.lines[names.bounds]
        keys, bounds = self._keys_of(names, split.words._replace(bounds=split.lines))

        # Raw text has "Do n't" where a corpus may have "Don't", so such a name goes in both ways.
        touching = np.flatnonzero(split.starts[1:] <= split.ends[:-1])
        touching = touching[split.starts[touching + 1] > 0]
        again = distinct(np.searchsorted(word_bounds, touching, "right") - 1)
        unsplit = names.select(again)
        more_keys, more_bounds = self._keys_of(unsplit, Tokens.from_lines(unsplit.as_lines()))

        count = len(names.bounds) - 1
        self._trie = Trie(
            np.concatenate([keys, more_keys]),
            np.concatenate([bounds, bounds[-1] + more_bounds[1:]]),
            np.concatenate([np.arange(count), again], dtype=np.int64),
        )
        # For each name: the name that is found in its place, or -1 if it has no word.
        self.found_as = self._trie.found_as[:count]
        is_stop = np.zeros(len(split.words.ids) + 1, bool)
        is_stop[split.words.bounds], is_stop[split.lines] = True, False
        # The names that the tokeniser cuts into several sentences.
        self.broken = distinct(np.searchsorted(word_bounds, np.flatnonzero(is_stop), "right") - 1)

    def find(self, words: Tokens) -> tuple[IntArray, IntArray, IntArray]:
        """Return the first word, the end and the name of every match, overlapping or not."""
        firsts, ends, names = self._trie.find(words.ids, words.bounds, *self._pieces(words)).T
        return firsts, ends, names

    def _pieces(self, words: Tokens) -> tuple[Array, IntArray]:
        """Return the keys of the word types' pieces, and a row of their bounds for each case."""
        keys, bounds = zip(*(pieces(list(words.types), case) for case in self._cases), strict=True)
        origins = bounds_of([len(own) for own in keys])[:-1]
        return np.concatenate(keys), np.array(bounds) + origins[:, None]

    def _keys_of(self, names: Names, parts: Tokens) -> tuple[Array, IntArray]:
        """Return the keys of the names' pieces, and their bounds. `parts` has a row for each."""
        keys, type_bounds = self._pieces(parts)
        rows = np.repeat(names.any_case != self._cases[0], np.diff(parts.bounds))
        places, word_bounds = take_rows(
            type_bounds.ravel(), parts.ids + rows * type_bounds.shape[1]
        )
        return keys[places], word_bounds[parts.bounds[names.bounds]]
