"""Made-up sentences, from which `en-ner` learns where names start and end in everyday text.

Its corpora have few ranks, greetings, hyphenated names or marks of emphasis. So this copies some
of their sentences with such a change, and writes short lines such as those of a letter.
"""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import accumulate, chain

from experiments.en_ner import phrases
from experiments.en_ner.spans import (
    Name,
    Span,
    as_entity,
    as_plain,
    count_types,
    joined,
    replaced,
    spans_of,
    with_spans,
)
from hmmtag import Sentence

# The tests try these names, so no made-up sentence may teach them.
TESTED_NAMES = {
    *("anna", "whitford", "baines", "mary", "kate", "dunleavy", "oslo", "bergen", "ben", "harwood"),
    *("rajapaksa", "pranav", "dana", "whitlock", "peter", "lund", "maria", "castell", "omar"),
    *("haddad", "nora", "falkner", "seattle"),
}
# The hyphen of "Rolls-Royce", the apostrophe of "'s" and "Xi'an", and the stops of "U.S."
INNER_MARK = re.compile(r"(?<=[A-Za-z])-(?=[A-Z])|'(?=[a-z]{1,2}$)|(?<=\b[A-Z])\.")

RECUT_SHARE = 0.25
LONGEST_COPY = 30  # words
COMMON_WORDS = 3_000
LINE_SHARE = 0.085  # lines for each sentence of the corpus


class Maker:
    """Makes sentences with the names of a corpus."""

    def __init__(self, corpus: list[Sentence]) -> None:
        self.rng = random.Random(0)
        self.names: dict[str, list[Name]] = defaultdict(list)
        for name, types in count_types(corpus).items():
            if not all(word.isalpha() and word[0].isupper() and len(word) > 1 for word in name):
                continue
            [(kind, count)] = types.most_common(1)
            if kind == "PER" and len(name) == 2:
                self.names["first"].append(name[:1])
                self.names["last"].append(name[1:])
            elif kind == "LOC" and len(name) <= 2 and count >= 3:
                self.names["place"].append(name)
            if len(name) <= 3:
                self.names[kind].append(name)
        counts = Counter(word for sentence in corpus for word in sentence.words)
        self.common_words = [
            word
            for word, count in counts.most_common(COMMON_WORDS)
            if word.isalpha() and word.islower() and count > counts[word.capitalize()]
        ]

    def draw(self, kind: str) -> Name:
        return self.rng.choice(self.names[kind] or self.names["PER"])

    def word(self, kind: str) -> str:
        """Draw a word of a name. Some are spliced from two, so that no model can know them."""
        word = self.draw(kind)[0]
        if self.rng.random() < 0.2:
            return self.spliced(word, kind)
        return word

    def spliced(self, word: str, kind: str) -> str:
        other = self.draw(kind)[0]
        return word[: len(word) // 2 + 1] + other[len(other) // 2 :]

    def plain(self, choices: list[str]) -> Sentence:
        return as_plain(self.rng.choice(choices))

    def person(self, full_share: float) -> Sentence:
        words = [self.word("first")]
        if self.rng.random() < full_share:
            words.append(self.word("last"))
        return as_entity(words, "PER")

    def title(self) -> Sentence:
        if self.rng.random() < 0.4:
            return self.plain(phrases.LONG_TITLES)
        # Some corpora make the full stop a word.
        [stop] = self.rng.choices(["", ".", " ."], [5, 3, 2])
        return as_plain(
            " ".join(word + stop for word in self.rng.choice(phrases.SHORT_TITLES).split())
        )

    def hyphenated_person(self) -> Sentence:
        rng = self.rng
        first, middle, last = self.word("first"), self.word("first"), self.word("last")
        given = f"{rng.choice(phrases.SYLLABLES).capitalize()} - {rng.choice(phrases.SYLLABLES)}"
        forms = {
            f"{first} {self.word('last')} - {last}": 6,
            f"{self.word('last')} - {last}": 2,
            f"{first} - {middle} {last}": 4,
            f"{first} - {middle}": 1,
            f"{rng.choice(phrases.FAMILY_NAMES)} {given}": 3,
            f"{first} {rng.choice(phrases.ARTICLES)} - {last}": 2,
            f"{rng.choice(phrases.ARTICLES)} - {last}": 1,
        }
        [form] = rng.choices(list(forms), list(forms.values()))
        return as_entity(form.split(), "PER")

    def two_places(self) -> Sentence:
        first, second = (as_entity(self.draw("place"), "LOC") for _ in range(2))
        return joined(first, self.plain(["-", "-", "-", "–"]), second)

    def emphasised(self, part: Sentence) -> Sentence:
        marks = self.rng.choice(phrases.EMPHASES)
        return joined(as_plain(marks), part, as_plain(marks[::-1]))

    # Each of these changes one entity of a sentence.

    def with_title(self, sentence: Sentence, span: Span) -> Sentence | None:
        if span.start > 0 and sentence.words[span.start - 1][0].isupper():
            return None  # It may have a title already.
        name = span.name_in(sentence.words)
        name = self.rng.choice([name, name, name[-1:], (self.word("last"),)])
        return replaced(sentence, span, self.title(), as_entity(name, "PER"))

    def with_hyphenated_person(self, sentence: Sentence, span: Span) -> Sentence:
        return replaced(sentence, span, self.hyphenated_person())

    def with_hyphenated_place(self, sentence: Sentence, span: Span) -> Sentence:
        name = f"{self.word('LOC')} {self.rng.choice(phrases.PLACE_LINKS)} {self.word('LOC')}"
        return replaced(sentence, span, as_entity(name.split(), "LOC"))

    def with_hyphenated_firm(self, sentence: Sentence, span: Span) -> Sentence:
        name = [self.word("last"), "-", self.word("last"), *span.name_in(sentence.words)[1:]]
        return replaced(sentence, span, as_entity(name, "ORG"))

    def with_emphasis(self, sentence: Sentence, span: Span) -> Sentence:
        """Ordinary words get it too, or the marks would become a sign of a name."""
        plain = [i for i, tag in enumerate(sentence.tags or []) if tag == "O"]
        plain = [i for i in plain if sentence.words[i].isalpha()]
        if plain and self.rng.random() < 0.4:
            place = self.rng.choice(plain)
            part, span = as_plain(sentence.words[place]), Span(place, place + 1, "")
        else:
            part = as_entity(span.name_in(sentence.words), span.type)
        return replaced(sentence, span, self.emphasised(part))

    def with_unknown_name(self, sentence: Sentence, span: Span) -> Sentence | None:
        """Leave only the neighbours to tell the type."""
        first, *rest = span.name_in(sentence.words)
        if not (first.isalpha() and first.istitle() and len(first) > 3):
            return None
        name = [self.spliced(first, span.type), *rest]
        return replaced(sentence, span, as_entity(name, span.type))

    def with_dateline(self, sentence: Sentence, span: Span) -> Sentence | None:
        """A dash before a name is no hyphen of it."""
        if span.start > 1:
            return None
        place = as_entity([word.upper() for word in self.draw("place")], "LOC")
        lead = self.rng.choice([place, place, self.plain(phrases.LABELS)])
        return joined(lead, self.plain(["-", "-", "--", "–", "—", ":"]), sentence)

    # Each of these writes a line.

    def greeting(self) -> Sentence:
        forms = [
            self.person(full_share=0.25),
            joined(self.title(), as_entity([self.word("last")], "PER")),
            self.plain(phrases.NOBODIES),
        ]
        [who] = self.rng.choices(forms, [7, 1, 2])
        end = self.rng.choice(["", "", ",", "!", ":", ", " + self.rng.choice(phrases.OPENINGS)])
        return joined(
            self.plain(phrases.GREETINGS), self.plain(["", "", "", ","]), who, as_plain(end)
        )

    def signature(self) -> Sentence:
        person = self.person(full_share=0.6)
        return joined(self.plain(phrases.CLOSINGS), self.plain(["", ",", ",", ":"]), person)

    def row(self) -> Sentence:
        """A full name alone, or before a dash that is no part of it."""
        person, dash = self.person(full_share=1), as_plain("-")
        forms = [
            person,
            self.hyphenated_person(),
            self.emphasised(person),
            joined(self.title(), person),
            joined(person, self.plain(["-", ","]), self.plain(phrases.ROLES)),
            joined(person, dash, self.plain(phrases.OPENINGS)),
            joined(person, dash, as_entity(self.draw("place"), "LOC")),
        ]
        return self.rng.choice(forms)

    def cell(self) -> Sentence:
        """A tab ends a sentence, so a cell of a table stands alone, be it a name or a heading."""
        forms = [
            as_entity([self.word("first")], "PER"),
            as_entity(self.draw("place"), "LOC"),
            as_plain(self.rng.choice(self.common_words).capitalize()),
            as_plain(" ".join(self.rng.choices(self.common_words, k=2)).title()),
        ]
        [cell] = self.rng.choices(forms, [2, 1, 3, 1])
        return cell

    def route(self) -> Sentence:
        before, after = map(as_plain, self.rng.choice(phrases.LINK_FRAMES).split("{}"))
        return joined(before, self.two_places(), self.plain(phrases.LINKS), after)


Change = Callable[[Maker, Sentence, Span], Sentence | None]
# Each change, the types of entity that it suits, and the share of sentences that it is tried on.
CHANGES: list[tuple[Change, str, float]] = [
    (Maker.with_title, "PER", 0.16),
    (Maker.with_hyphenated_person, "PER", 0.1),
    (Maker.with_hyphenated_place, "LOC", 0.01),
    (Maker.with_hyphenated_firm, "ORG", 0.01),
    (Maker.with_emphasis, "PER LOC ORG MISC", 0.07),
    (Maker.with_dateline, "PER LOC ORG", 0.03),
    (Maker.with_unknown_name, "PER LOC ORG", 0.1),
]
LINES = [
    *(Maker.greeting, Maker.greeting, Maker.signature),
    *(Maker.row, Maker.row, Maker.route, Maker.cell, Maker.cell),
]


def with_other_cuts(sentence: Sentence) -> Sentence | None:
    """Cut at every hyphen, apostrophe and stop inside a word, as some tokenisers do."""
    if not any(map(INNER_MARK.search, sentence.words)):
        return None
    pieces = [INNER_MARK.sub(r" \g<0> ", word).replace("'", "’").split() for word in sentence.words]
    starts = list(accumulate(map(len, pieces), initial=0))
    spans = [Span(starts[start], starts[end], kind) for start, end, kind in spans_of(sentence)]
    return with_spans(list(chain.from_iterable(pieces)), spans)


def has_tested_name(sentence: Sentence) -> bool:
    return not TESTED_NAMES.isdisjoint(map(str.lower, sentence.words))


def with_everyday_text(corpus: list[Sentence]) -> list[Sentence]:
    """Add the made-up sentences. A changed copy follows its original."""
    maker, mixed = Maker(corpus), []
    rng = maker.rng
    for sentence in corpus:
        made = []
        spans = spans_of(sentence) if len(sentence.words) <= LONGEST_COPY else []
        for change, kinds, share in CHANGES:
            suitable = [span for span in spans if span.type in kinds.split()]
            if suitable and rng.random() < share:
                made.append(change(maker, sentence, rng.choice(suitable)))
        if spans and rng.random() < RECUT_SHARE:
            made.append(with_other_cuts(sentence))
        if rng.random() < LINE_SHARE:
            made.append(rng.choice(LINES)(maker))
        mixed += [sentence, *(new for new in made if new and not has_tested_name(new))]
    return mixed
