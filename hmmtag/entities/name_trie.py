"""Find listed names in a batch, in a time that does not grow with the list.

Corpora differ on whether Coca-Cola is one token or three, so names and text are both cut into
pieces at every punctuation mark. The trie's edges are such pieces, and a match counts only if it
starts and ends where tokens do.
"""

import re
from collections.abc import Sequence
from itertools import repeat
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hmmtag.support.arrays import BoolArray, IntArray, bounds_of, distinct, row_of, take_rows
from hmmtag.text.tokens import Tokens
from hmmtag.tokenizer.segmentation import segment

if TYPE_CHECKING:
    from hmmtag.tokenizer.conventions import Conventions

_MARKS = r"!-/:-@\[-`{-~\xa1-\xa9\xab-\xb1\xbb\xbf\u2010-\u2027\u2030-\u205e\u20a0-\u20cf\u2122"
_PIECE = re.compile(rf"[{_MARKS}]|[^\s{_MARKS}]+")
_PLAIN_MARKS = str.maketrans("\u2018\u2019\u201c\u201d\u2010\u2011", "''\"\"--")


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


class _Level(NamedTuple):
    """The edges at one depth. An edge's place here is the number of the node that it leads to."""

    edges: IntArray  # sorted: the node before, times the number of symbols, plus the symbol
    names: IntArray  # the name that ends at each node, or -1


class NameTrie:
    """Of names that are alike, it finds the last."""

    def __init__(self, names: Names, conventions: "Conventions | None" = None) -> None:
        # A piece has one symbol where its case counts, and another where it does not.
        self._exact: dict[str, int] = {}
        self._folded: dict[str, int] = {}
        self._symbol_count = 0
        split = segment(names.as_lines(), conventions)
        word_bounds = split.lines[names.bounds]
        symbols, bounds = self._symbols(split.words._replace(bounds=split.lines), names)

        # Raw text has "Do n't" where a corpus may have "Don't", so such a name goes in both ways.
        touching = np.flatnonzero(split.starts[1:] <= split.ends[:-1])
        touching = touching[split.starts[touching + 1] > 0]
        again = distinct(np.searchsorted(word_bounds, touching, "right") - 1)
        unsplit = names.select(again)
        more_symbols, more_bounds = self._symbols(Tokens.from_lines(unsplit.as_lines()), unsplit)

        count = len(names.bounds) - 1
        self._levels, winners = _build_levels(
            np.concatenate([symbols, more_symbols]),
            np.concatenate([bounds, bounds[-1] + more_bounds[1:]]),
            np.concatenate([np.arange(count), again]),
            self._symbol_count,
        )
        # For each name: the name that is found in its place, or -1 if it has no word.
        self.found_as = winners[:count]
        inner_stops = split.words.bounds[~np.isin(split.words.bounds, split.lines)]
        # The names that the tokeniser cuts into several sentences.
        self.broken = distinct(np.searchsorted(word_bounds, inner_stops, "right") - 1)

    def _symbols(self, parts: Tokens, names: Names) -> tuple[IntArray, IntArray]:
        """Return the symbols of names, and each name's bounds. `parts` has a row for each part."""
        pieces, _ = _in_pieces(parts)
        symbols = np.zeros(len(pieces.ids), np.int64)
        any_case = names.any_case[row_of(pieces.bounds)]
        if not any_case.all():
            symbols = self._number(self._exact, pieces.types)[pieces.ids]
        if any_case.any():
            folded = self._number(self._folded, list(map(str.casefold, pieces.types)))
            symbols[any_case] = folded[pieces.ids[any_case]]
        return symbols, pieces.bounds[names.bounds]

    def _number(self, symbols: dict[str, int], pieces: Sequence[str]) -> IntArray:
        unused = range(self._symbol_count, self._symbol_count + len(pieces))
        self._symbol_count += len(pieces)
        return np.fromiter(map(symbols.setdefault, pieces, unused), np.int64, len(pieces))

    def find(self, words: Tokens) -> tuple[IntArray, IntArray, IntArray]:
        """Return the first word, the end and the name of every match, overlapping or not."""
        pieces, word_bounds = _in_pieces(words)
        spellings = []  # the symbol of each distinct piece, or -1
        for symbols, types in (
            (self._exact, pieces.types),
            (self._folded, map(str.casefold, pieces.types)),
        ):
            if symbols:
                spellings.append(np.fromiter(map(symbols.get, types, repeat(-1)), np.int64))

        # All the walks go down the trie together, a level at a time.
        firsts = self._possible_firsts(spellings, pieces.ids[word_bounds[:-1]])
        limits = pieces.bounds[np.searchsorted(words.bounds, firsts, "right")]
        nodes = np.zeros(len(firsts), np.int64)
        matches = [(firsts[:0], firsts[:0], firsts[:0])]
        for depth, level in enumerate(self._levels):
            places = word_bounds[firsts] + depth
            walks = np.flatnonzero(places < limits)
            if not len(walks):
                break
            ids = pieces.ids[places[walks]]
            symbols_here = np.concatenate([spelling[ids] for spelling in spellings])
            walks = np.tile(walks, len(spellings))[symbols_here >= 0]
            edges = nodes[walks] * self._symbol_count + symbols_here[symbols_here >= 0]
            nodes = np.searchsorted(level.edges, edges).clip(max=len(level.edges) - 1)
            goes_on = level.edges[nodes] == edges
            nodes, firsts, limits = nodes[goes_on], firsts[walks[goes_on]], limits[walks[goes_on]]

            done = np.flatnonzero(level.names[nodes] >= 0)
            after = word_bounds[firsts[done]] + depth + 1
            ends = np.searchsorted(word_bounds, after)
            is_whole = word_bounds[ends] == after
            done = done[is_whole]
            matches.append((firsts[done], ends[is_whole], level.names[nodes[done]]))
        all_firsts, all_ends, names = map(np.concatenate, zip(*matches, strict=True))
        return all_firsts, all_ends, names

    def _possible_firsts(self, spellings: list[IntArray], first_pieces: IntArray) -> IntArray:
        """Return the words whose first piece is in some name."""
        if not spellings:
            return np.zeros(0, np.int64)
        return np.flatnonzero((np.max(spellings, axis=0) >= 0).take(first_pieces))


def _build_levels(
    symbols: IntArray, bounds: IntArray, names: IntArray, symbol_count: int
) -> tuple[list[_Level], IntArray]:
    """Return a trie of rows of symbols, and the name at which each row ends."""
    levels: list[_Level] = []
    winners, lengths = np.full(len(names), -1), np.diff(bounds)
    rows = np.flatnonzero(lengths)
    nodes = np.zeros(len(rows), np.int64)
    while len(rows):
        depth = len(levels)
        keys = nodes * symbol_count + symbols[bounds[rows] + depth]
        edges, nodes = np.unique(keys, return_inverse=True)
        is_last = lengths[rows] == depth + 1
        ending = np.full(len(edges), -1)
        np.maximum.at(ending, nodes[is_last], names[rows[is_last]])
        winners[rows[is_last]] = ending[nodes[is_last]]
        levels.append(_Level(edges, ending))
        rows, nodes = rows[~is_last], nodes[~is_last]
    return levels, winners


def _in_pieces(words: Tokens) -> tuple[Tokens, IntArray]:
    """Cut words at their punctuation marks. Also return the bounds of each word's pieces."""
    words = words.normalized()
    types = list(words.types)
    is_whole = np.fromiter(map(str.isalnum, types), bool, len(types))
    cut_types = np.flatnonzero(~is_whole)
    # A word of white space alone stays as it is, so that every word has a piece.
    cuts = [
        _PIECE.findall(types[i].translate(_PLAIN_MARKS)) or [types[i]] for i in cut_types.tolist()
    ]
    counts = np.ones(len(types), np.int64)
    counts[cut_types] = [len(cut) for cut in cuts]
    type_bounds = bounds_of(counts)
    piece_ids = np.repeat(np.arange(len(types), dtype=np.int32), counts)
    new = Tokens.from_lists(cuts)
    piece_ids[take_rows(type_bounds, cut_types)[0]] = len(types) + new.ids
    places, word_bounds = take_rows(type_bounds, words.ids)
    return Tokens([*types, *new.types], piece_ids[places], word_bounds[words.bounds]), word_bounds
