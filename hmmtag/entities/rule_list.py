"""The rules of one source as plain data, whatever form they were written in."""

import re
from typing import NamedTuple, TypeAlias
from unicodedata import normalize

from hmmtag.corpus.io.encodings import quote
from hmmtag.errors import CorpusError, warn

TokenPattern: TypeAlias = list[tuple[str, bool]]  # each token, and whether it is spaCy's `lower`
_LETTER = r"[^\x00-/:-@\[-^`{-\xa0\s\ud800-\udfff]"  # \w would miss the vowel signs of Hindi.
ENTITY_TYPE = re.compile(rf"(?![BI]-){_LETTER}(?:(?:{_LETTER}|[ ./:&+-])*{_LETTER})?")


class RuleList(NamedTuple):
    """The rules of one source, as plain data. Rule i is on lines[i]."""

    path: str
    lines: list[int]
    types: list[str]
    names: list[str]  # as written. A pattern of tokens has them with spaces between.
    expressions: dict[int, str]  # of those rules that are regular expressions
    token_patterns: dict[int, TokenPattern]  # of those that are patterns of tokens

    def error(self, rule: int, message: str, hint: str) -> CorpusError:
        return CorpusError(message, hint, self.path, self.lines[rule])


def from_names(path: str, numbers: list[int], names: list[str], types: list[str]) -> RuleList:
    expressions = {
        rule: name[1:-1]
        for rule, name in enumerate(names)
        if name[:1] == "/" and name[1:].endswith("/")
    }
    return RuleList(
        path, lines=numbers, types=types, names=names, expressions=expressions, token_patterns={}
    )


def checked(rules: RuleList) -> RuleList:
    rules = rules._replace(types=_checked_types(rules))
    for rule, expression in rules.expressions.items():
        try:
            re.compile(expression)
        except (re.error, RecursionError, OverflowError) as error:
            message = f"bad regular expression {quote(expression)}: {error}"
            raise rules.error(rule, message, "write it as Python's re takes it.") from None
    return rules


def _checked_types(rules: RuleList) -> list[str]:
    """Return each rule's type in Unicode's composed form."""
    composed = {type_: normalize("NFC", type_) for type_ in dict.fromkeys(rules.types)}
    spellings: dict[str, str] = {}
    for type_, name in composed.items():
        if not ENTITY_TYPE.fullmatch(type_):
            hint = "give a type such as ORG or PRODUCT, without B- or I-."
            raise rules.error(rules.types.index(type_), f"{quote(type_)} is no entity type", hint)
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            place = f"{rules.path}:{rules.lines[rules.types.index(type_)]}"
            warn(f"{place}: the types {name} and {other} differ only in case, and stay apart")
    return list(map(composed.__getitem__, rules.types))
