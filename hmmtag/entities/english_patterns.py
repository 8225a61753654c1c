"""Regular expressions for English dates, times, money, percentages, addresses and phone numbers.

Each is tried only at a word that could start it. Every repeat has a small limit or is possessive,
so a try takes a bounded time whatever the text. A space stands for a short run of white space,
and alternatives come longest first.
"""

import re
from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter

from hmmtag.entities import english_words as words


def _one_of(*choices: str) -> str:
    return f"(?:{'|'.join(choices)})"


def _word(choices: Iterable[str]) -> str:
    """Match one of these in any case, up to the end of its letters."""
    # `re` skips a choice quickly if it starts with a set of letters, but not if it ignores case.
    branches = [
        f"[{first}{first.upper()}](?ai:{'|'.join(choice[1:] for choice in alike)})"
        for first, alike in groupby(sorted(choices, key=itemgetter(0)), itemgetter(0))
    ]
    return _one_of(*branches) + "(?![A-Za-z])"


def _after(choices: Iterable[str]) -> str:
    """Match the place after one of these words and a space. A look back has one width."""

    def width(choice: str) -> int:
        return len(choice.replace("\\", ""))

    groups = groupby(sorted(choices, key=width), width)
    return _one_of(*(rf"(?<=\b(?i:{'|'.join(group)})[\s-])" for _, group in groups))


_DASH = "[-\u2010-\u2014]"
_TO = _one_of(f" ?{_DASH} ?", " (?:to|through) ")
# A number ends here, and is not the first part of 1,500, 2.5, 10:30 or 5th.
_NUMBER_END = r"(?![.,:]?\d|[A-Za-z])"

# Amounts

_DIGITS = _one_of(
    r"\d{1,3}+(?:[\xa0\u202f]\d{3}){1,5}+(?:[.,]\d{1,2})?+",  # 1 500 000, with no-break spaces
    r"\d{1,20}+(?:[.,]\d{1,12}+){0,6}+",
    r"\.\d{1,12}+",
)
_SCALE = _word([*(f"{scale}s?" for scale in words.SCALES), *words.SHORT_SCALES])
_SCALES = rf"(?:(?: |-)?{_SCALE}|\s?[kKmMbB](?![\w-])){{0,2}}+"
_AMOUNT = f"{_DIGITS}{_SCALES}"
_NUMBER_WORD = _word([*words.LARGER_NUMBERS, *words.ONE_TO_TWELVE, *words.SCALES])
_SPELLED_AMOUNT = _one_of(
    f"(?:(?i:tens|hundreds) of )?{_word(f'{scale}s' for scale in words.SCALES)} of",
    f"{_NUMBER_WORD}(?:(?:(?<=[dD]) and | |-){_NUMBER_WORD}){{0,8}}+",
)
_SIGN = f"[{words.CURRENCY_SIGNS}]"
_CODE = f"{_one_of(*words.CURRENCY_CODES)}(?![A-Za-z])"
_OWNER = f"(?:(?=[A-Z]){_one_of(*words.CURRENCY_OWNERS)} )?+"
_CURRENCY = _word(f"{name}s?" for name in [*words.CURRENCIES, *words.PLAIN_CURRENCIES])
# "20 pounds of flour", "in 2019 won" and "two real problems" are no money.
_NOT_MONEY = _one_of(
    r"pounds? (?:of|heavier|lighter|overweight|in weight)\b",
    r"(?:real|crown|sol|soles|buck|kip)\b",
    r"(?<!\d{3}\s)(?<!on\s)won|(?<=\s\d{4}\s)won",
    r"(?<=-)pound",
    r"(?:Euro|Real|Crown|Dong|Sterling|Rand|Sol)\b",
)
_NAMED_CURRENCY = f"(?: |-)?{_OWNER}(?!{_NOT_MONEY}){_CURRENCY}(?: sterling)?+"
_AND_CENTS = r"(?:(?<=s) and (?:\d{1,2}|[a-z]{3,9}(?:-[a-z]{3,5})?) (?:cents|pence))?+"
_PERCENT = _one_of(" ?[%\uff05]", f"(?: |-)?{_word(['per ?cent', 'pct', 'percentage points?'])}")
_RANGE = f"{_AMOUNT}(?:(?: ?{_DASH} ?){_AMOUNT})?+"

_MONEY_AFTER_SIGN = (
    _one_of(
        rf"(?:[A-Z]{{1,3}}+|U\.S\.)?{_SIGN}",
        r"(?:US|U\.S\.|HK|NT|NZ|AU|CA|SG|[ACNRS])\s\$",
        rf"(?!COP ?\d\d{_NUMBER_END}(?! {_SCALE})){_CODE}",  # COP 27 is a conference.
        r"S ?/\.?+",
        rf"{_one_of(*words.LOCAL_SIGNS)}(?![A-Za-z])\.?+",
        # R500 may be rand, but N95 is a mask. So one letter needs more proof.
        rf"[RNKP](?= ?\d{{1,3}}(?:,\d{{3}}|(?:\.\d{{1,3}})? ?(?:{_SCALE}|m\b)))",
    )
    + f" ?-?{_AMOUNT}(?:{_DASH}{_AMOUNT}(?! ?%))?+(?: {_CODE}|{_NAMED_CURRENCY})?+"
)
_UNIT_OF_MONEY = _one_of(
    rf" ?(?:{_SIGN}|¢)(?! ?\.?\d)",
    rf" ?{_CODE}(?! ?\d)",
    r"(?<![\d.,]\d\d)p\b(?!\.m)",  # 50p, but not 720p
    _NAMED_CURRENCY + _AND_CENTS,
)
_CURRENCY_ALONE = _one_of(
    f"{_one_of(*words.CURRENCY_OWNERS)} (?=[a-z])(?!{_NOT_MONEY}){_CURRENCY}",
    f"{_one_of(*words.PLAIN_CURRENCIES)}s?",
    _one_of(*words.COINS) + "s?",
)

# Times

_ZONE = _one_of(*words.TIME_ZONES)
_IN_ZONE = rf"(?: ?{_ZONE}(?:[+-]\d{{1,2}}(?::?\d\d)?)?+(?![A-Za-z]))?+"
_HALF_DAY = r" ?(?i:[ap]\.\s?m\.?+|[ap]m)(?![A-Za-z])"
_CLOCK_12 = r"(?:1[0-2]|0?[1-9])(?:[:.][0-5]\d(?::[0-5]\d)?+)?+"
_CLOCK_24 = r"(?:2[0-3]|24(?=:00)|[01]?\d):[0-5]\d(?::[0-5]\d(?:\.\d{1,9}+)?+)?+"
_OFFSET = r"(?:Z|[+-][01]\d:?[0-5]\d)"
_O_CLOCK = " ?(?i:o ?['\u2019] ?clock)"
_TIME = (
    _one_of(
        f"{_CLOCK_12}(?: ?{_DASH} ?{_CLOCK_12})?{_HALF_DAY}",
        f"{_CLOCK_12}(?:{_O_CLOCK}| noon| midnight)",
        rf"{_CLOCK_24}(?![.:]?\d)(?:{_DASH}{_CLOCK_24}|{_OFFSET}| ?(?:hrs|h)\b)?+"
        rf"(?!{_DASH}\d)",  # Luke 2:10-14
        rf"(?:2[0-3]|[01]\d)\.?[0-5]\d(?= ?{_ZONE}\b)",
    )
    + _IN_ZONE
)
_HOUR_WORD = _word(words.ONE_TO_TWELVE)
_SPELLED_TIME = _one_of(
    rf"{_HOUR_WORD}(?:{_O_CLOCK}|(?: thirty| fifteen)? (?:[ap]\.m\.|pm\b))",
    rf"(?i:half past|quarter past|quarter to) (?:{_HOUR_WORD}|1[0-2]|[1-9])",
    "noon|midday|midnight|^(?:Noon|Midday|Midnight)(?! [A-Z])",
)

# Dates

_ANY_MONTH = _one_of(_word(words.MONTHS), rf"{_word(words.SHORT_MONTHS)}(?:\.(?= ?\d))?+")
_MONTH = rf"(?!may|mar|dec\b|sep\b){_ANY_MONTH}"  # These need a whole date around them.
_FULL_MONTH = _one_of(*map(str.title, words.MONTHS))
_SUFFIX = r"(?:\s?(?i:st|nd|rd|th)\b)"
_DAY_NUMBER = r"(?:3[01]|[12]\d|0?[1-9])"
_NOT_A_DAY = rf"(?! ?(?:%|[ap]\.?m\b|per ?cent|{_SCALE}))"
_DAY = f"{_DAY_NUMBER}(?:{_SUFFIX}|{_NUMBER_END}{_NOT_A_DAY})"
_DAYS = f"{_DAY}(?:(?:{_TO}| and ){_DAY}(?! {_MONTH}))?+"
_SPELLED_DAY = f"(?:(?i:twenty|thirty)(?: |-))?{_word(words.ORDINALS)}"
_YEAR_NUMBER = r"(?:1\d|20|21)\d\d"
_YEAR = f"{_YEAR_NUMBER}{_NUMBER_END}(?! {_one_of(*words.UNITS)}\\b)"
_THEN_YEAR = rf"(?:(?:,? |,| of ){_YEAR}|,? ['\u2019]\d\d\b)"
_MONTH_NUMBER = "(?:1[0-2]|0?[1-9])"
_DAY_AND_MONTH = _one_of(f"{_DAY_NUMBER}{{0}}{_MONTH_NUMBER}", f"{_MONTH_NUMBER}{{0}}{_DAY_NUMBER}")
_IN_DIGITS = (
    _one_of(
        rf"{_YEAR_NUMBER}-{_MONTH_NUMBER}-{_DAY_NUMBER}(?: ?T ?{_CLOCK_24}(?:\s?Z|{_OFFSET})?+)?+",
        rf"{_YEAR_NUMBER}/{_MONTH_NUMBER}/{_DAY_NUMBER}",
        rf"{_YEAR_NUMBER}\.{_MONTH_NUMBER}\.{_DAY_NUMBER}",
        rf"{_YEAR_NUMBER}-W[0-5]\d(?:-[1-7])?",
        rf"{_DAY_AND_MONTH.format('/')}/(?:{_YEAR_NUMBER}|\d\d)",
        rf"{_DAY_AND_MONTH.format('-')}-{_YEAR_NUMBER}",
        rf"{_DAY_AND_MONTH.format('[.]')}\.{_YEAR_NUMBER}",
        rf"(?=\d\d-\d\d-){_DAY_AND_MONTH.format('-')}-\d\d",
        rf"{_DAY_NUMBER}[-/]?{_ANY_MONTH}[-/]?(?:{_YEAR_NUMBER}|\d\d)",
        rf"(?:1[0-2]|0[1-9])/{_YEAR_NUMBER}",
        # 3/4 is more often a fraction.
        _after(["on", "due", "until", "dated"]) + _DAY_AND_MONTH.format("/") + "(?! of)",
    )
    + r"(?![-/.]?\d)"
)
_DAY_FIRST_START = f"{_DAY}(?:(?:{_TO}| and ){_DAY})?+(?: of)? ?"
_DAY_FIRST = _one_of(
    f"{_DAY_FIRST_START}(?:{_ANY_MONTH}{_THEN_YEAR}|{_MONTH}(?! {_DAY}))",
    _IN_DIGITS,
)
_MONTH_FIRST = _one_of(
    rf"{_ANY_MONTH} ?{_DAYS}{_THEN_YEAR}",
    _MONTH
    + _one_of(
        f"(?: the)? ?{_DAYS}",
        f" (?:the )?{_SPELLED_DAY}(?! [a-z])(?:{_THEN_YEAR})?+",
        f"(?:{_TO}{_MONTH})?{_THEN_YEAR}",
        f"[-/]{_YEAR}",
        f" ?{_DASH} ?{_FULL_MONTH}",
    ),
    f"{_after(['in', 'since', 'until'])}(?:may|march) {_YEAR}",
)
_ALSO_NAMES = ("march", "april", "may", "june", "august")
_LISTED = [month + link for month in words.MONTHS for link in (",", r"\sand", r"\sor", r"\sto")]
_MONTH_ALONE = _one_of(
    _word(month for month in words.MONTHS if month not in _ALSO_NAMES),
    _after(words.BEFORE_A_MONTH)
    + f"(?:{_FULL_MONTH}|april|june|august|Jan|Feb|Aug|Sept|Oct|Nov|Dec)(?! ?['\u2019]s)",
    f"{_after(words.OFTEN_BEFORE_A_MONTH)}(?:March|April|June|August)(?! [A-Z])",
    f"{_after(_LISTED)}{_FULL_MONTH}",
    f"{_FULL_MONTH}(?=(?:,| and| or| to) {_FULL_MONTH}| (?:this|last|next) year)",
)
_WEEKDAY = _word(f"{day}s?" for day in words.WEEKDAYS)
_SHORT_WEEKDAY = rf"(?=[A-Z]){_word(words.SHORT_WEEKDAYS)}\.?+"
_AND_DECADE = r"\d\d\d0s\sand"  # the 1960s and 70s
_YEARS = _one_of(
    r"(?:1\d|20)\d0(?: ?['\u2019])?s",
    r"\d{1,4} ?(?:BCE|BC|CE|AD|B\.C\.|A\.D\.)",
    rf"\d\d?{_SUFFIX}(?: |-)(?i:century)",
    rf"(?:(?=19|20)|{_after(words.BEFORE_A_YEAR)}|(?<=\()|(?=\d{{4}} ?{_DASH} ?1\d{{3}})"
    r"|(?=1[5-8]\d[1-9](?! (?:[a-z]{2,20}s\b|[A-Z]|x\b))))"
    rf"(?!{_after(words.BEFORE_A_LABEL)}|(?<=[#.:])|(?<=\d[-/])|21)"
    rf"{_YEAR}(?:(?:{_DASH}|/| \u2013 )(?:{_YEAR}|\d\d{_NUMBER_END}))?+(?![-/]\d)",
    rf"{_after(['the', 'early', 'late', 'mid', _AND_DECADE])}[2-9]0 ?s",
)
_HOLIDAY = "(?:Christmas|Easter|Thanksgiving)(?: (?:Day|Eve|Sunday|Monday))?+(?! [A-Z])"
_QUARTER = rf"(?:Q[1-4]|H[12]|FY)(?: |-)?{_YEAR}|FY ?\d\d"

# Addresses and phone numbers

_LABEL = r"[^\W_][\w-]{0,62}+"
_EMAIL = rf"(?:mailto:)?+\w[\w.%+'-]{{0,63}}+@{_LABEL}(?:\.{_LABEL}){{1,8}}+"
# A stop, a comma or a closing bracket at the end belongs to the sentence.
_URL_PART = r"[^\s<>\"()\[\].,;:!?'\u2019\u201d]++|\([^\s<>()]{0,200}+\)"
_URL_REST = rf"(?:[.,;:!?']{{0,3}}+(?:{_URL_PART}))"
_URL = _one_of(
    rf"(?i:(?:https?|ftps?|sftp)://|www\.){_URL_REST}++",
    rf"(?:{_LABEL}\.(?=\w)){{1,8}}+{_one_of(*words.DOMAINS)}\b(?:(?=[/?]|:\d){_URL_REST}++)?+",
    rf"(?:{_LABEL}\.(?=\w)){{1,8}}+[a-z]{{2,3}}(?=/){_URL_REST}++",
)
_GAP = rf"(?:[\s.]|{_DASH})"
_CALLED = _after(
    [
        *["call", "phone", "tel", "fax", "dial", "mobile", "cell", "at", "on"],
        "tel:",
        r"tel\.",
        "phone:",
        "fax:",
    ]
)
_PHONE = (
    _one_of(
        # With a country code: eight digits or more, which are no decimal and no amount.
        rf"\+(?=(?:[\s.()-]{{0,3}}+\d){{8}})(?!\d++\.\d++(?!\.\d))\d{{1,15}}+"
        rf"(?:{_GAP}?\(\d{{1,4}}\){_GAP}?\d{{1,10}}+)?+(?:{_GAP}\d{{1,10}}+){{0,5}}+",
        # North America
        rf"(?:1{_GAP}?)?(?:\(\d{{3}}\){_GAP}?|\d{{3}}{_GAP})\d{{3}}{_GAP}\d{{4}}",
        r"1-8\d\d-[A-Z\d]{3}-?[A-Z]{4}",
        # Britain, and other countries whose numbers start with 0
        r"(?=\(?0(?:[\s)-]{0,2}+\d){9})(?:\(0\d{1,4}\)|0\d{1,4})"
        r"[\s-]?\d{3,4}[\s-]?\d{3,4}(?<!\d{12})(?<!\D\d{10})",
        rf"{_CALLED}(?:[2-9]\d\d-\d{{4}}(?<!00)|\d{{10}})",
    )
    + r"(?![-.,]?\d)(?:,? ?(?i:x|ext\.?|extension) ?\d{1,6}+)?+"
)


def _named(*choices: tuple[str, str]) -> str:
    """Join (type, pattern) pairs. The group that matches has the type in its name."""
    groups = (f"(?P<{type_}_{i}>{pattern})" for i, (type_, pattern) in enumerate(choices))
    pattern = _one_of(*groups) + r"(?![^\W_])"
    return _with_atomic_groups(pattern.replace(" ?", r"\s{0,2}+").replace(" ", r"\s{1,3}+"))


def _with_atomic_groups(pattern: str) -> str:
    """Rewrite each (...)?+ as (?>(...)?). Python before 3.11.5 matches the first form wrongly."""
    # Split off each escape, set of characters, opening bracket, and closing one with its repeat.
    parts = re.split(r"(\\.|\[(?:\\.|[^\]])+\]|\(|\)(?:(?:[?*+]|\{[\d,]+\})\+)?)", pattern)
    open_groups = []
    for at, part in enumerate(parts):
        if part == "(":
            open_groups.append(at)
        elif part == ")":
            open_groups.pop()
        elif part.startswith(")"):
            parts[open_groups.pop()], parts[at] = "(?>(", part.removesuffix("+") + ")"
    return "".join(parts)


# What to try at each kind of word.
_AT_SIGN = (
    ("PERCENT", f"(?:(?<!\\S)[-+\u2212])?{_RANGE}{_PERCENT}"),
    ("PHONE", rf"(?=[\d\s.()+\u2010-\u2014-]{{6}}){_PHONE}"),
    ("DATE", r"['\u2018\u2019][2-9]0 ?s"),
)
AT_MARK = _named(*_AT_SIGN)
AT_NUMBER = _named(
    # The commonest case of all comes first: a year, or two, that ends a phrase.
    ("DATE", rf"(?=\d{{4}}(?:[\u2013/]\d{{2,4}})?+[,.;)](?!\S)){_YEARS}"),
    *_AT_SIGN,
    ("MONEY", f"(?!{_YEAR_NUMBER} [A-Z][a-z]){_RANGE}{_UNIT_OF_MONEY}"),
    ("DATE", _DAY_FIRST),
    ("TIME", _TIME),
    ("DATE", rf"{_YEARS}|[1-4] ?Q ?{_YEAR}"),
)
AT_YEAR = _named(("DATE", _YEARS))
AT_NUMBER_WORD = _named(
    ("PERCENT", f"{_SPELLED_AMOUNT}{_PERCENT}"),
    ("MONEY", f"{_SPELLED_AMOUNT}{_NAMED_CURRENCY}{_AND_CENTS}"),
    ("TIME", _SPELLED_TIME),
    ("DATE", f"{_SPELLED_DAY}(?: of {_MONTH}(?:{_THEN_YEAR})?+|(?<=th)(?: |-)(?i:century))"),
)
AT_CURRENCY = _named(("MONEY", f"{_MONEY_AFTER_SIGN}|{_CURRENCY_ALONE}"))
AT_CALENDAR_WORD = _named(
    (
        "DATE",
        _one_of(
            f"(?:(?:{_WEEKDAY}|{_SHORT_WEEKDAY}),? (?:the )?|(?i:mid)-)?"
            + _one_of(_MONTH_FIRST, _DAY_FIRST),
            f"(?i:mid)-(?:{_FULL_MONTH}|{_YEARS})",
            _WEEKDAY,
            _MONTH_ALONE,
            _HOLIDAY,
            _QUARTER,
            rf"AD \d{{1,4}}{_NUMBER_END}",
        ),
    ),
)
AT_ADDRESS = _named(("EMAIL", _EMAIL), ("URL", _URL))
