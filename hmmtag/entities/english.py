"""`--rules en`: find the few words that could start a date or the like, and look closely there."""

import re
from enum import IntEnum
from functools import cache, lru_cache

import numpy as np

from hmmtag.corpus.writer import Spans
from hmmtag.entities import english_patterns as patterns
from hmmtag.entities import english_words as words
from hmmtag.entities._names import kinds_of
from hmmtag.entities.running_text import RunningText, as_written, joined
from hmmtag.support.arrays import IntArray
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

TYPES = ["DATE", "TIME", "MONEY", "PERCENT", "EMAIL", "URL", "PHONE"]


class _Kind(IntEnum):
    """What a word could start."""

    NOTHING = 0
    # These are part of nothing but a longer entity.
    STOP = 1  # a comma, full stop or the like
    LINK = 2  # to, of or a dash, which may join a number to more
    UNIT = 3  # such as percent or pm, after a number
    # These start something only if the right word follows.
    COUNTRY = 4  # US or Thai, before a currency
    PLAIN_NUMBER = 5  # 12 or 1,500, before a unit
    PLAIN_NUMBER_WORD = 6
    # These have a pattern.
    MARK = 7  # a bracket, sign or apostrophe, which is tried only before a number
    YEAR = 8  # four digits, which are tried as a NUMBER before a unit
    NUMBER = 9
    NUMBER_WORD = 10
    CURRENCY = 11
    CALENDAR_WORD = 12
    ADDRESS = 13


_PATTERNS = {
    _Kind.MARK: patterns.AT_MARK,
    _Kind.YEAR: patterns.AT_YEAR,
    _Kind.NUMBER: patterns.AT_NUMBER,
    _Kind.NUMBER_WORD: patterns.AT_NUMBER_WORD,
    _Kind.CURRENCY: patterns.AT_CURRENCY,
    _Kind.CALENDAR_WORD: patterns.AT_CALENDAR_WORD,
    _Kind.ADDRESS: patterns.AT_ADDRESS,
}
# What each of these kinds is tried as, if the next word could go on with it.
_BEFORE_A_UNIT = {
    _Kind.COUNTRY: _Kind.CURRENCY,
    _Kind.PLAIN_NUMBER: _Kind.NUMBER,
    _Kind.PLAIN_NUMBER_WORD: _Kind.NUMBER_WORD,
    _Kind.YEAR: _Kind.NUMBER,
}


def _in_any_case(*lists: list[str]) -> list[str]:
    every = [word for listed in lists for word in listed]
    return [*every, *map(str.title, every), *map(str.upper, every)]


def _with_plurals(nouns: list[str]) -> list[str]:
    return [*nouns, *(noun + "s" for noun in nouns)]


_PLAIN_NUMBER_WORDS = _in_any_case(
    words.ONE_TO_TWELVE,
    words.LARGER_NUMBERS,
    _with_plurals(words.SCALES),
    words.ORDINALS,
    ["tens", "half", "quarter"],
)
_UNITS = _in_any_case(
    words.SHORT_SCALES,
    words.TIME_ZONES,
    words.AFTER_A_NUMBER,
    _with_plurals([*words.CURRENCIES, *words.PLAIN_CURRENCIES]),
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
_OWNERS = [owner.replace(r"\s", " ").replace("\\", "").split() for owner in words.CURRENCY_OWNERS]
_COUNTRIES = [*(owner[0] for owner in _OWNERS), "HK", "NT", "NZ", "AU", "CA", "SG", *"ACSU"]
_KINDS = {
    **dict.fromkeys([*_UNITS, *(owner[-1] for owner in _OWNERS)], _Kind.UNIT),
    **dict.fromkeys(_in_any_case(words.BETWEEN_NUMBERS), _Kind.LINK),
    **dict.fromkeys('.,;)"\u201d', _Kind.STOP),
    **dict.fromkeys(_COUNTRIES, _Kind.COUNTRY),
    **dict.fromkeys("(-\u2212'\u2018\u2019", _Kind.MARK),
    "+": _Kind.NUMBER,
    **dict.fromkeys(_PLAIN_NUMBER_WORDS, _Kind.PLAIN_NUMBER_WORD),
    **dict.fromkeys(_in_any_case(["noon", "midday", "midnight"]), _Kind.NUMBER_WORD),
    **dict.fromkeys(_CURRENCY_WORDS, _Kind.CURRENCY),
    **dict.fromkeys([*_CALENDAR_WORDS, "AD"], _Kind.CALENDAR_WORD),
}
# The same for words that are not all letters. The last group is the letters that start one.
_MIXED_WORD = re.compile(
    r"(?P<YEAR>[1-9]\d{3}$)"
    r"|(?P<PLAIN_NUMBER>\d{1,3}+(?:,\d{3})*(?:\.\d{1,2})?$)"
    r"|(?P<ADDRESS>[^@]{1,71}+@.|(?i:https?:|s?ftps?:|www\.)|[\w.-]{1,200}\.[a-z]{2,4}(?:[/?:]|$))"
    r"|(?P<NUMBER>[(+\-\u2212'\u2018\u2019.]?\d)"
    rf"|(?P<CURRENCY>[A-Z.]{{0,4}}+[{words.CURRENCY_SIGNS}])"
    r"|(?P<CALENDAR_WORD>[QH][1-4])"
    r"|(?P<letters>[A-Za-z]++)"
)


def find_english(text: Text) -> Spans:
    running = _as_guessed(text.words) if text.raw is None else as_written(text)
    return match_at(running, text.words.bounds, *_openers(text.words, running))


def match_at(running: RunningText, bounds: IntArray, firsts: IntArray, kinds: IntArray) -> Spans:
    """Try the pattern of each kind at its word, unless that is inside the match before."""
    if not len(firsts):
        return Spans(firsts, firsts, TYPES, firsts, None)
    block, starts, ends = running
    sentences = np.searchsorted(bounds, firsts, "right") - 1
    origins, limits = starts[bounds[sentences]], ends[bounds[sentences + 1] - 1]
    matchers = {kind: _compiled(kind).match for kind in set(kinds.tolist())}
    columns = kinds, starts[firsts] - origins, origins, limits
    tries = zip(*(column.tolist() for column in columns), strict=True)
    tried, stops, groups = [], [], []
    sentence, last_origin, done = "", -1, 0
    for number, (kind, start, origin, limit) in enumerate(tries):
        if origin != last_origin:  # A pattern must not look back into another sentence.
            sentence, last_origin, done = block[origin:limit], origin, 0
        if start >= done and (match := matchers[kind](sentence, start)):
            done = match.end()
            tried.append(number)
            stops.append(origin + done)
            groups.append(match.lastgroup)
    lasts = np.searchsorted(ends, stops)
    # The stop of "Sept." or "p.m." may be in the last token and not in the match.
    overhangs = ends[lasts] - stops
    is_whole = overhangs == 0
    for i in np.flatnonzero(overhangs == 1).tolist():
        is_whole[i] = block[stops[i]] == "."
    types = np.array(list(map(_type_number, groups)), np.int64)
    return Spans(firsts[tried], lasts + 1, TYPES, types, None).take(np.flatnonzero(is_whole))


@cache
def _compiled(kind: _Kind) -> re.Pattern[str]:
    return re.compile(_PATTERNS[kind])


@cache
def _type_number(group: str) -> int:
    return TYPES.index(group.partition("_")[0])


def _openers(tokens: Tokens, running: RunningText) -> tuple[IntArray, IntArray]:
    """Return the words at which to try a pattern, and their kinds."""
    of_types = kinds_of(list(tokens.types), _KINDS, _kind_of_mixed)
    of_words = np.append(of_types.take(tokens.ids), np.zeros(2, np.uint8))
    places = np.flatnonzero(of_words >= _Kind.COUNTRY.value)
    kinds, next_kinds = of_words[places], of_words[places + 1]
    is_link = (next_kinds == _Kind.LINK) | (next_kinds == _Kind.MARK)
    goes_on = np.where(is_link, of_words[places + 2] > _Kind.STOP, next_kinds > _Kind.STOP)
    # A stop goes on only if no space follows it, as where 3.4.2021 was cut into five words.
    stops = np.flatnonzero(next_kinds == _Kind.STOP)
    after_stops = running.starts.take(places[stops] + 2, mode="clip")
    goes_on[stops] = running.ends[places[stops] + 1] == after_stops
    for kind, tried_as in _BEFORE_A_UNIT.items():
        kinds[goes_on & (kinds == kind)] = tried_as
    starts_number = (next_kinds == _Kind.PLAIN_NUMBER) | (next_kinds == _Kind.NUMBER)
    is_tried = (kinds > _Kind.MARK) | ((kinds == _Kind.MARK) & starts_number)
    return places[is_tried], kinds[is_tried]


@lru_cache(maxsize=2**15)
def _kind_of_mixed(word: str) -> int:
    match = _MIXED_WORD.match(word)
    if match is None or match.lastgroup is None:
        return _Kind.UNIT if word[:1] in ("%", "\uff05", "¢") else _Kind.LINK
    if match.lastgroup != "letters":
        return _Kind[match.lastgroup]
    # Jan., USD40 and twenty-five hold their next word themselves.
    kind = _KINDS.get(match["letters"], _Kind.NOTHING)
    return _BEFORE_A_UNIT.get(kind, kind)


def _as_guessed(tokens: Tokens) -> RunningText:
    """Join words that came already split, as they were most likely written: 9/9/2001, Oct. 3."""
    joins_left = np.array([word in _JOIN_LEFT for word in tokens.types], bool).take(tokens.ids)
    joins_right = np.array([word in _JOIN_RIGHT for word in tokens.types], bool).take(tokens.ids)
    joins_right[:-1] |= joins_left[1:]
    return joined(tokens, ~joins_right)


_JOIN_LEFT = frozenset(".,:%)/-")
_JOIN_RIGHT = frozenset("(/-+")
