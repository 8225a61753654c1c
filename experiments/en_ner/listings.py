"""Made-up lines of lists and tables, from which `en-ner` learns names outside prose.

Its corpora are all sentences. Without these lines it takes a row such as "3. Ada Byron (England)"
for a headline, and misses the name or runs it into the numbers.
"""

from __future__ import annotations

import random
from collections import defaultdict

from experiments.en_ner.everyday import has_tested_name
from experiments.en_ner.mending import WELL_KNOWN
from experiments.en_ner.spans import Name, count_types
from hmmtag import Sentence

LINES = 12_000
# NAME is an entity of any type, WORD a capitalised common word, N a small number and NUMBER any.
# A TEAM is an organisation, which may go by the name of its town. A COUNTRY is always a place.
PATTERNS = (
    "RANK NAME",
    "RANK PER ( LOC ) NUMBER",
    "PER ( ORG ) NUMBER",
    "PER NUMBER , PER NUMBER , PER NUMBER",
    "NAME NUMBER",
    "LOC NUMBER",
    "TEAM N TEAM N",
    "TEAM N TEAM N",
    "TEAM N ( PER NUMBER ) TEAM N",
    "TEAM N N N N N",
    "TEAM N N N N NUMBER NUMBER NUMBER",
    "TEAM NUMBER NUMBER NUMBER N",
    "TEAM VERSUS TEAM",
    "COUNTRY N COUNTRY N",
    "COUNTRY N N N N N",
    "COUNTRY VERSUS COUNTRY",
    "WORD NUMBER NUMBER",
    "WORD : NAME , NAME",
)
# Where each part of a pattern takes its name from, and the type that the name then has.
SOURCES = {
    "PER": [("PER", "PER")],
    "LOC": [("LOC", "LOC")],
    "ORG": [("ORG", "ORG")],
    "NAME": [("PER", "PER"), ("LOC", "LOC"), ("ORG", "ORG")],
    "TEAM": [("ORG", "ORG"), ("TOWN", "ORG")],
    "COUNTRY": [("COUNTRY", "LOC")],
}
CAPITALS_SHARE = 0.15
LONGEST_NAME = 3  # words


def names_by_type(corpus: list[Sentence], countries: set[Name]) -> dict[str, list[Name]]:
    """List the distinct entities of IOB2 sentences, and under WORD the words outside them."""
    found: dict[str, list[Name]] = defaultdict(list)
    for name, types in count_types(corpus).items():
        if name[0][0].isupper() and len(name) <= LONGEST_NAME:
            [(kind, count)] = types.most_common(1)
            found[kind].append(name)
            if kind == "LOC" and count >= WELL_KNOWN:
                found["COUNTRY" if name in countries else "TOWN"].append(name)
    words = {
        word
        for sentence in corpus
        for word, tag in zip(sentence.words, sentence.tags or [], strict=True)
        if tag == "O" and word.isalpha() and word.islower()
    }
    found["WORD"] = [(word.capitalize(),) for word in sorted(words)]
    return found


def number(rng: random.Random) -> str:
    first, second = rng.randrange(100), rng.randrange(100)
    forms = [f"{first}", f"{first}{second}", f"{first}.{second}", f"{first}:{second}"]
    return rng.choice([*forms, f"{first}-{second}", f"{first}-{second}-{rng.randrange(30)}"])


def line(pattern: str, names: dict[str, list[Name]], rng: random.Random) -> Sentence:
    words: list[str] = []
    tags: list[str] = []
    for part in pattern.split():
        if part in SOURCES:
            source, kind = rng.choice(SOURCES[part])
            name = rng.choice(names[source] or names[kind])
            words += name
            tags += [f"B-{kind}"] + [f"I-{kind}"] * (len(name) - 1)
            continue
        small = rng.randrange(12)
        fillers = {"N": f"{small}", "RANK": f"{small + 1}.", "NUMBER": number(rng)}
        fillers["VERSUS"] = rng.choice(["v", "v", "vs", "vs.", "at", "beat"])
        words.append(rng.choice(names["WORD"])[0] if part == "WORD" else fillers.get(part, part))
        tags.append("O")
    if rng.random() < CAPITALS_SHARE:
        words = [word.upper() for word in words]
    return Sentence(words, tags)


def with_listings(corpus: list[Sentence], countries: set[Name]) -> list[Sentence]:
    """Spread such lines through a corpus, with names that are drawn from the whole of it."""
    rng, names = random.Random(0), names_by_type(corpus, countries)
    mixed = []
    for sentence in corpus:
        mixed.append(sentence)
        if rng.random() < LINES / len(corpus):
            made = line(rng.choice(PATTERNS), names, rng)
            if not has_tested_name(made):
                mixed.append(made)
    return mixed
