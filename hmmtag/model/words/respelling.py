"""Find a word under the spelling that the training corpus gave it."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from weakref import WeakKeyDictionary

import numpy as np

from hmmtag.model.model_settings import Settings
from hmmtag.model.words._vocabulary import are_plain
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import IntArray
from hmmtag.text.tokens import Tokens

_BRACKETS = {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}
# Other spellings to try, the nearest first. No word here is plain, in the sense of `are_plain`.
_SPELLINGS = {
    **{mark: (penn, "(" if mark in "([{" else ")") for mark, penn in _BRACKETS.items()},
    **{penn: (mark,) for mark, penn in _BRACKETS.items()},
    "[": ("-LSB-", "-LRB-", "("),
    "]": ("-RSB-", "-RRB-", ")"),
    **dict.fromkeys(("“", "„", "«", "``"), ("``", '"')),
    **dict.fromkeys(("”", "»", "''"), ("''", '"')),
    **dict.fromkeys(("‘", "‚", "‹"), ("`", "'")),
    "›": ("'",),
    "…": ("...",),
    "—": ("--",),
    "–": ("--", "-"),
}
_JOINERS = re.compile("([\u200c\u200d])")
LEAST_JOINED_WORDS = 10  # in a vocabulary, to show that its language spells with joiners

_stand_ins: WeakKeyDictionary[Vocabulary, dict[str, str | None]] = WeakKeyDictionary()


class Respeller:
    """Chooses the spelling of each word for one model.

    Typography is always taken off a word that the model does not know as it is written. The model
    also takes one mark for another, such as `(` for `-LRB-` or `€` for `$`, if it `swaps_marks`.
    """

    def __init__(self, vocabulary: Vocabulary, *, swaps_marks: bool) -> None:
        self.vocabulary = vocabulary
        self._known = vocabulary.index
        self._swaps_marks = swaps_marks
        # Whether words must go through `with_paired_quotes` first.
        self.pairs_quotes = self._swaps_marks and '"' not in self._known and "``" in self._known

    def find(self, words: Tokens, *, stand_ins: bool = False) -> tuple[Tokens, IntArray]:
        """Return the words as the model spells them, and the number of each type, or -1.

        Only tagging wants `stand_ins`: for a likelihood or a report, an unseen symbol is an unknown
        word. The result's types need not be distinct.
        """
        if self.pairs_quotes:
            words = with_paired_quotes(words)
        respell = self.spelling if stand_ins else self.own_spelling
        types = list(words.types)
        numbers = self._known.find(types)
        for i in np.flatnonzero((numbers < 0) & ~are_plain(types)).tolist():
            types[i] = respell(types[i])
            numbers[i] = self._known.number(types[i])
        return words._replace(types=types), numbers

    def spelling(self, word: str) -> str:
        """Return the spelling under which to tag a word. An unseen symbol gets a stand-in."""
        word = self.own_spelling(word)
        if word.isalnum() or not self._swaps_marks or word in self._known:
            return word
        from hmmtag.model.words.symbols import find_stand_in, kind_of_symbol

        kind = kind_of_symbol(word)
        if kind is None:
            return word
        by_kind = _stand_ins.setdefault(self.vocabulary, {})
        if kind not in by_kind:
            by_kind[kind] = find_stand_in(self.vocabulary, kind)
        return by_kind[kind] or word

    def own_spelling(self, word: str) -> str:
        """Return the model's spelling of this very word, or its plain form if it has none."""
        for spelling in self._spellings(word):
            if spelling in self._known:
                break
        return spelling

    def _spellings(self, word: str) -> Iterator[str]:
        """Yield spellings to try, the nearest first. The last is for a word that is unknown."""
        yield word
        plain, joined = word, None
        if not (word.isascii() and word.isprintable()):
            from hmmtag.tokenizer import characters

            yield characters.composed(word)
            if _JOINERS.search(word):
                parts = _JOINERS.split(word)
                parts[::2] = map(characters.without_shapes, parts[::2])
                joined = "".join(parts)
                yield joined
            word = characters.without_shapes(word) or word
            yield word
            plain = characters.with_plain_marks(word) if len(word) > 1 else word
        if self._swaps_marks:
            yield from _SPELLINGS.get(word, ())
            if len(word) == 1 and not word.isascii():
                plain = characters.with_plain_marks(word)
        if "/" in plain:  # The Penn Treebank escapes it.
            plain = plain.replace("\\/", "/")
            yield plain
            yield plain.replace("/", "\\/")
        if "'" in plain and self._swaps_marks:
            yield plain
            yield plain.replace("'", "’")
        if joined is not None and plain not in self._known and self._spells_with_joiners:
            plain = plain if plain.isascii() else joined
        yield plain

    @cached_property
    def _spells_with_joiners(self) -> bool:
        """Persian and Hindi do, and then a joiner helps to guess an unknown word's tag."""
        joined = [word for word in self.vocabulary.unusual_words if _JOINERS.search(word)]
        return sum(1 for word in joined if word[0].isalpha()) >= LEAST_JOINED_WORDS


def find_words(
    words: Tokens, vocabulary: Vocabulary, settings: Settings
) -> tuple[Tokens, IntArray]:
    """Look up the words of a corpus. See `Respeller.find`."""
    return Respeller(vocabulary, swaps_marks=settings.swaps_marks()).find(words)


def with_paired_quotes(words: Tokens) -> Tokens:
    """Turn straight double quotes into `` and '', within each sentence. Those are two new types."""
    straight = [i for i, word in enumerate(words.types) if '"' in word and _is_quote(word)]
    if not straight:
        return words
    types, ids = [*words.types, "``", "''"], words.ids.copy()
    opening, closing = len(types) - 2, len(types) - 1
    places = np.flatnonzero(np.isin(ids, straight))
    sentences = words.bounds.searchsorted(places, "right") - 1
    pairs = zip(sentences.tolist(), places.tolist(), strict=True)
    for sentence, group in groupby(pairs, key=lambda pair: pair[0]):
        quotes = [place for _, place in group]
        first, start, end = quotes[0], words.bounds[sentence], words.bounds[sentence + 1]
        # An odd one out may close a quotation that an earlier sentence opened.
        first_closes = False
        if len(quotes) % 2 == 1 and first > start:
            first_closes = first + 1 == end or (
                types[ids[first - 1]] in ",.!?" and not types[ids[first + 1]][:1].isupper()
            )
        ids[quotes[::2]] = closing if first_closes else opening
        ids[quotes[1::2]] = opening if first_closes else closing
    return Tokens(types, ids, words.bounds)


def _is_quote(word: str) -> bool:
    """Say whether a word is a straight double quote, with at most invisible characters added."""
    return "".join(filter(str.isprintable, word)).strip("\ufe0e\ufe0f") == '"'
