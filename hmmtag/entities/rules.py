"""All the rules of a tagger: lists of names, regular expressions, and those for English."""

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.writer import Spans
from hmmtag.entities.merging import NEVER
from hmmtag.entities.name_trie import Names, NameTrie
from hmmtag.entities.rule_files import ENGLISH, RuleSource, read_sources
from hmmtag.entities.rule_list import RuleList
from hmmtag.entities.running_text import find_expressions
from hmmtag.errors import warn
from hmmtag.support.arrays import IntArray, bounds_of
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    from hmmtag.tokenizer.conventions import Conventions

_MOST_WARNINGS = 5


class Rules:
    """It never changes, so threads may share it. `conventions` say how the model splits text."""

    def __init__(
        self,
        lists: list[RuleList],
        *,
        english: bool,
        ignore_case: bool,
        conventions: "Conventions | None",
    ) -> None:
        self.lists, self.english, self.ignore_case = lists, english, ignore_case
        # From here on, the rules of all the lists are numbered in one run.
        self._bounds = bounds_of([len(rules.names) for rules in lists])
        self._types = Tokens.from_lists([rules.types for rules in lists])
        self._dead: dict[int, str] = {}  # Each rule that can never match has the reason.
        self._patterns: list[re.Pattern[str]] = []
        self._pattern_types: list[str] = []
        for first, rules in zip(self._bounds.tolist(), lists, strict=False):
            self._compile_expressions(rules, first)
        names, self._rule_of_name = self._names()
        self._type_of_name = self._types.ids[self._rule_of_name]
        self._has_both_cases = names.any_case.any() and not names.any_case.all()
        self._trie = NameTrie(names, conventions) if len(self._rule_of_name) else None

    @property
    def sources(self) -> list[RuleSource]:
        """What `load_rules` makes these rules from again, without reading a file."""
        return [*self.lists, *[ENGLISH] * self.english]

    @property
    def names(self) -> list[str]:
        """Of the sources, for a report."""
        return [*dict.fromkeys(rules.path for rules in self.lists), *[ENGLISH] * self.english]

    @property
    def types(self) -> list[str]:
        """The types of entity that the rules can give."""
        types = set(self._types.types) - {NEVER}
        if self.english:
            from hmmtag.entities.english import TYPES

            types.update(TYPES)
        return sorted(types)

    def find(self, text: Text) -> list[Spans]:
        """Return the matches of each kind of rule, the weakest kind first. They may overlap."""
        nothing = np.zeros(0, np.int64)
        found = [Spans(nothing, nothing, [], nothing, None)]  # A file may have no live rule.
        if self.english:
            from hmmtag.entities.english import find_english

            found.append(find_english(text))
        if self._patterns:
            found.append(find_expressions(self._patterns, self._pattern_types, text))
        if self._trie is not None:
            firsts, ends, names = self._trie.find(text.words)
            if self._has_both_cases:  # Two names may cover the same words. The last wins.
                order = np.lexsort((-names, firsts))
                firsts, ends, names = firsts[order], ends[order], names[order]
            types = list(self._types.types)
            found.append(Spans(firsts, ends, types, self._type_of_name[names], None))
        return found

    def as_plain_data(self) -> dict[str, Any]:
        """Return what a pickle holds. It needs no file, since a worker may have none."""
        return {"lists": [rules._asdict() for rules in self.lists], "english": self.english}

    def _compile_expressions(self, rules: RuleList, first: int) -> None:
        for rule, expression in rules.expressions.items():
            if re.fullmatch(r"(?:[\^$ ]|\\[bBAZs])*", expression):
                self._dead[first + rule] = "it covers no word"
            else:
                flags = re.IGNORECASE if self.ignore_case else 0
                self._patterns.append(re.compile(expression, flags))
                self._pattern_types.append(rules.types[rule])

    def _names(self) -> tuple[Names, IntArray]:
        """Return the names for the trie, and each one's rule. Those of type O come last, to win."""
        parts = [name for rules in self.lists for name in rules.names]
        any_case = [self.ignore_case] * len(parts)
        # Rule i has the parts firsts[i]:firsts[i] + counts[i], and none if it is no name.
        firsts, counts = np.arange(len(parts)), np.ones(len(parts), np.int64)
        for first, rules in zip(self._bounds.tolist(), self.lists, strict=False):
            counts[[first + rule for rule in rules.expressions]] = 0
            for rule, tokens in rules.token_patterns.items():
                if fault := self._fault_of(tokens):
                    self._dead[first + rule], tokens = fault, []
                firsts[first + rule], counts[first + rule] = len(parts), len(tokens)
                parts += [word for word, _ in tokens]
                any_case += [is_lower or self.ignore_case for _, is_lower in tokens]
        is_never = np.array([name == NEVER for name in self._types.types], bool)[self._types.ids]
        order = np.argsort(is_never, kind="stable")
        order = order[counts[order] > 0]
        bounds = bounds_of(counts[order])
        chosen = np.arange(bounds[-1]) + np.repeat(firsts[order] - bounds[:-1], counts[order])
        names = np.array(parts, object)[chosen].tolist()
        return Names(names, np.array(any_case, bool)[chosen], bounds), order

    def _fault_of(self, tokens: list[tuple[str, bool]]) -> str | None:
        for word, is_lower in tokens:
            if word.split() != [word]:
                return "a token cannot be empty or hold a space"
            if is_lower and word != word.lower() and not self.ignore_case:
                return '"lower" has a capital letter'
        return None if tokens else "it covers no word"

    def warn_of_idle_rules(self) -> None:
        for rules in self.lists:
            if not rules.names:
                warn(f"{rules.path}: there are no rules in it")
        idle = sorted(self._idle_rules())
        for rule, outcome in idle[:_MOST_WARNINGS]:
            place, name = self._describe(rule)
            warn(f"{place}: {name} {outcome}")
        if len(idle) > _MOST_WARNINGS:
            warn(f"{len(idle) - _MOST_WARNINGS:,} more of the rules can never match")

    def _idle_rules(self) -> Iterator[tuple[int, str]]:
        for rule, reason in self._dead.items():
            yield rule, f"can never match: {reason}"
        if self._trie is None:
            return
        rules, found_as = self._rule_of_name, self._trie.found_as
        for rule in rules[found_as < 0].tolist():
            yield rule, "can never match: it covers no word"
        for rule in rules[self._trie.broken].tolist():
            yield rule, "can never match where raw text is split into sentences inside it"
        type_ids = self._type_of_name
        for name in np.flatnonzero((found_as >= 0) & (type_ids[found_as] != type_ids)).tolist():
            place, _ = self._describe(rules[found_as[name]])
            type_ = self._types.types[type_ids[found_as[name]]]
            yield int(rules[name]), f"can never match: {place} gives it the type {type_}"

    def _describe(self, rule: int) -> tuple[str, str]:
        """Return a rule's file and line, and its name."""
        number = int(self._bounds.searchsorted(rule, "right")) - 1
        rules, own = self.lists[number], rule - self._bounds[number]
        return f"{rules.path}:{rules.lines[own]}", quote(rules.names[own])


def load_rules(
    sources: RuleSource | Iterable[RuleSource], ignore_case: bool, conventions: "Conventions | None"
) -> Rules | None:
    """Read the rules of `with_options`. Return None if there are none."""
    given = read_sources(sources)
    if not given:
        return None
    lists = [source for source in given if isinstance(source, RuleList)]
    rules = Rules(lists, english=ENGLISH in given, ignore_case=ignore_case, conventions=conventions)
    rules.warn_of_idle_rules()
    return rules


def rules_from_plain_data(
    data: dict[str, Any], ignore_case: bool, conventions: "Conventions | None"
) -> Rules:
    lists = [RuleList(**fields) for fields in data["lists"]]
    return Rules(lists, english=data["english"], ignore_case=ignore_case, conventions=conventions)
