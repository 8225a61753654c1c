"""`--rules en`: find the few words that could start a date or the like, and look closely there."""

import re
from enum import IntEnum
from functools import cache, lru_cache
from itertools import repeat

import numpy as np

from hmmtag.corpus.writer import Spans
from hmmtag.entities import english_patterns as patterns
from hmmtag.entities import english_words as words
from hmmtag.entities.running_text import RunningText, as_written, joined
from hmmtag.support.arrays import IntArray
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

TYPES = ["DATE", "TIME", "MONEY", "PERCENT", "EMAIL", "URL", "PHONE"]


class _Kind(IntEnum):
    """What a word could start."""

    NOTHING = 0
    NUMBER = 1
    NUMBER_WORD = 2
    CURRENCY = 3
    CALENDAR_WORD = 4
    ADDRESS = 5
    MARK = 6  # a bracket, sign or apostrophe, if a number follows
    COUNTRY = 7  # US or Thai, if a currency follows


_PATTERNS = {
    _Kind.NUMBER: patterns.AT_NUMBER,
    _Kind.NUMBER_WORD: patterns.AT_NUMBER_WORD,
    _Kind.CURRENCY: patterns.AT_CURRENCY,
    _Kind.CALENDAR_WORD: patterns.AT_CALENDAR_WORD,
    _Kind.ADDRESS: patterns.AT_ADDRESS,
}


def _in_any_case(*lists: list[str]) -> list[str]:
    every = [word for listed in lists for word in listed]
    return [*every, *map(str.title, every), *map(str.upper, every)]


def _with_plurals(nouns: list[str]) -> list[str]:
    return [*nouns, *(noun + "s" for noun in nouns)]


_NUMBER_WORDS = _in_any_case(
    words.ONE_TO_TWELVE,
    words.LARGER_NUMBERS,
    _with_plurals(words.SCALES),
    words.ORDINALS,
    ["tens", "half", "quarter", "noon", "midday", "midnight"],
)
_CALENDAR_WORDS = _in_any_case(
    words.MONTHS,
    words.SHORT_MONTHS,
    _with_plurals(words.WEEKDAYS),
    words.SHORT_WEEKDAYS,
    ["mid", "christmas", "easter", "thanksgiving", "fy"],
)
_CURRENCY_WORDS = [
    *words.CURRENCY_CODES,
    *words.LOCAL_SIGNS,
    *_with_plurals([*words.PLAIN_CURRENCIES, *words.COINS]),
    *"RNKP",
]
_COUNTRIES = [owner.split(r"\s")[0].replace("\\", "") for owner in words.CURRENCY_OWNERS]
_KINDS = {
    **dict.fromkeys([*_COUNTRIES, "HK", "NT", "NZ", "AU", "CA", "SG", *"ACS"], _Kind.COUNTRY),
    **dict.fromkeys("(+-\u2212'\u2018\u2019", _Kind.MARK),
    **dict.fromkeys(_NUMBER_WORDS, _Kind.NUMBER_WORD),
    **dict.fromkeys(_CURRENCY_WORDS, _Kind.CURRENCY),
    **dict.fromkeys(_CALENDAR_WORDS, _Kind.CALENDAR_WORD),
}
# The same for words that are not all letters. The last group is the letters that start one.
_MIXED_WORD = re.compile(
    r"(?P<ADDRESS>[^@]{1,71}+@.|(?i:https?:|s?ftps?:|www\.)|[\w.-]{1,200}\.[a-z]{2,4}(?:[/?:]|$))"
    r"|(?P<NUMBER>[(+\-\u2212'\u2018\u2019.]?\d)"
    rf"|(?P<CURRENCY>[A-Z.]{{0,4}}+[{words.CURRENCY_SIGNS}])"
    r"|(?P<CALENDAR_WORD>[QH][1-4])"
    r"|(?P<letters>[A-Za-z]++)"
)


def find_english(text: Text) -> Spans:
    firsts, kinds = _openers(text.words)
    if not len(firsts):
        return Spans(firsts, firsts, TYPES, firsts, None)
    block, starts, ends = _as_guessed(text.words) if text.raw is None else as_written(text)
    bounds = text.words.bounds
    limits = ends[bounds[np.searchsorted(bounds, firsts, "right")] - 1]
    found, done = [], 0
    tries = zip(
        firsts.tolist(), kinds.tolist(), starts[firsts].tolist(), limits.tolist(), strict=True
    )
    for first, kind, start, limit in tries:
        if start >= done and (match := _compiled(kind).match(block, start, limit)):
            done = match.end()
            found.append((first, done, _type_number(match.lastgroup)))
    firsts, stops, types = np.array(found, np.int64).reshape(-1, 3).T
    lasts = np.searchsorted(ends, stops)
    # The stop of "Sept." or "p.m." may be in the last token and not in the match.
    is_whole = ends[lasts] == stops
    for i in np.flatnonzero(ends[lasts] == stops + 1).tolist():
        is_whole[i] = block[stops[i]] == "."
    return Spans(firsts, lasts + 1, TYPES, types, None).take(np.flatnonzero(is_whole))


@cache
def _compiled(kind: _Kind) -> re.Pattern[str]:
    return re.compile(_PATTERNS[kind])


@cache
def _type_number(group: str) -> int:
    return TYPES.index(group.partition("_")[0])


def _openers(tokens: Tokens) -> tuple[IntArray, IntArray]:
    """Return the words at which to try a pattern, and their kinds."""
    types = list(tokens.types)
    of_types = np.fromiter(map(_KINDS.get, types, repeat(0)), np.uint8, len(types))
    is_plain = np.fromiter(map(str.isalpha, types), bool, len(types))
    mixed = np.flatnonzero(~is_plain & (of_types == 0))
    of_types[mixed] = [_kind_of_mixed(types[i][:256]) for i in mixed.tolist()]
    of_words = np.append(of_types.take(tokens.ids), np.uint8(_Kind.NOTHING))
    places = np.flatnonzero(of_words)
    kinds, next_kinds = of_words[places], of_words[places + 1]
    kinds[(kinds == _Kind.MARK) & (next_kinds == _Kind.NUMBER)] = _Kind.NUMBER
    kinds[kinds == _Kind.COUNTRY] = _Kind.CURRENCY
    return places[kinds != _Kind.MARK], kinds[kinds != _Kind.MARK]


@lru_cache(maxsize=2**15)
def _kind_of_mixed(word: str) -> int:
    match = _MIXED_WORD.match(word)
    if match is None or match.lastgroup is None:
        return _Kind.NOTHING
    if match.lastgroup == "letters":  # as in Jan., USD40 and twenty-five
        return _KINDS.get(match["letters"], _Kind.NOTHING)
    return _Kind[match.lastgroup]


def _as_guessed(tokens: Tokens) -> RunningText:
    """Join words that came already split, as they were most likely written: 9/9/2001, Oct. 3."""
    joins_left = np.array([word in _JOIN_LEFT for word in tokens.types], bool).take(tokens.ids)
    joins_right = np.array([word in _JOIN_RIGHT for word in tokens.types], bool).take(tokens.ids)
    joins_right[:-1] |= joins_left[1:]
    return joined(tokens, ~joins_right)


_JOIN_LEFT = frozenset(".,:%)/-")
_JOIN_RIGHT = frozenset("(/-+")
