"""The training data of the bundled English models. docs/model-card.md explains each choice."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from pathlib import Path

import hmmtag
from experiments import CORPORA
from hmmtag import Sentence
from hmmtag.tags import schemes
from hmmtag.text.tokens import Tokens


def title_case(word: str) -> str:
    return word[:1].upper() + word[1:]


CASES: dict[str, Callable[[str], str]] = {
    "Lower case": str.lower,
    "Capitals": str.upper,
    "Title Case": title_case,
}
# The share of the sentences that is copied into each of those cases.
PART_OF_SPEECH_CASE_SHARES, ENTITY_CASE_SHARES = (0.1, 0.15, 0.15), (0.15, 0.1, 0.07)
# A short line in Title Case mostly holds proper nouns, and copies of short lines would hide that.
SHORTEST_PART_OF_SPEECH_COPY = 6

SOURCES = {
    "ewt": "`make corpora` downloads it",
    "gum-open": "`make corpora` downloads it",
    "crossner": "`make corpora` downloads it",
    "wikigold": "`make corpora` downloads it",
    "wnut17": "`make corpora` downloads it",
    "btc": "`make corpora` downloads it",
    "silver-ner": "`make silver` writes it",
    "wikipedia": "docs/results.md says what to put there",
}

# The types of CrossNER and WNUT17 that each of our four stands for.
ENTITY_TYPES = {
    "PER": "person politician writer musicalartist scientist researcher",
    "LOC": "location country astronomicalobject",
    "ORG": "organisation politicalparty band university academicjournal magazine corporation group",
    "MISC": "misc award book event album song poem product programlang conference creative-work",
}
OUR_TYPE = {
    theirs: ours for ours, names in ENTITY_TYPES.items() for theirs in [ours, *names.split()]
}


def folder(name: str) -> Path:
    path = CORPORA / name
    if not path.is_dir():
        raise hmmtag.CorpusError(
            "the bundled models need this folder", f"{SOURCES[name]}.", str(path)
        )
    return path


def recased(sentences: Iterable[Sentence], change: Callable[[str], str]) -> list[Sentence]:
    return [Sentence(list(map(change, s.words)), s.tags) for s in sentences]


def with_case_copies(
    sentences: list[Sentence], shares: Sequence[float], shortest: int = 1
) -> list[Sentence]:
    """Add copies in other letter cases.

    A copy follows its original, because training holds out runs of neighbouring sentences.
    """
    rng = random.Random(0)
    corpus = []
    for sentence in sentences:
        corpus.append(sentence)
        for change, share in zip(CASES.values(), shares, strict=True):
            if rng.random() < share and len(sentence.words) >= shortest:
                corpus += recased([sentence], change)
    return corpus


def part_of_speech_corpus(column: str) -> list[Sentence]:
    """EWT counts twice, so that its conventions win where GUM's differ."""
    ewt = []
    for sentence in hmmtag.read(folder("ewt") / "train.conllu", column=column):
        ewt += [Sentence(sentence.words, sentence.tags)] * 2
    ewt = with_case_copies(ewt, PART_OF_SPEECH_CASE_SHARES, SHORTEST_PART_OF_SPEECH_COPY)
    return ewt + list(map(from_gum, hmmtag.read(folder("gum-open"), column=column)))


def from_gum(sentence: Sentence) -> Sentence:
    """GUM calls the "United" of names a verb. It has so many that they would outvote EWT's."""
    pairs = zip(sentence.words, tags_of(sentence), strict=True)
    tags = ["ADJ" if (word, tag) == ("United", "VERB") else tag for word, tag in pairs]
    return Sentence(sentence.words, tags)


def entity_corpus() -> list[Sentence]:
    def read(name: str) -> list[Sentence]:
        return in_iob2(hmmtag.read(folder(name)))

    corpus = [sentence for sentence in read("silver-ner") if not has_touching_entities(sentence)]
    corpus += map(from_crossner, read("crossner"))
    corpus += read("wikigold")
    corpus += [with_types(sentence, OUR_TYPE) for sentence in read("wnut17")]
    corpus += read_twitter()
    return with_case_copies(in_iob2(corpus), ENTITY_CASE_SHARES)


def tags_of(sentence: Sentence) -> list[str]:
    return sentence.tags or []


def in_iob2(sentences: Iterable[Sentence]) -> list[Sentence]:
    sentences = list(sentences)
    tags = schemes.convert(Tokens.from_lists(list(map(tags_of, sentences))), "iob2").to_lists()
    return [Sentence(s.words, its_tags) for s, its_tags in zip(sentences, tags, strict=True)]


def with_types(sentence: Sentence, types: Mapping[str, str]) -> Sentence:
    """Rename the types of IOB2 tags. An entity whose type is not listed becomes O."""
    tags = [tag[:2] + types[tag[2:]] if tag[2:] in types else "O" for tag in tags_of(sentence)]
    return Sentence(sentence.words, tags)


def from_crossner(sentence: Sentence) -> Sentence:
    """CrossNER also marks common nouns, such as genres. Of those, keep only capitalised words."""
    tags = tags_of(with_types(sentence, OUR_TYPE))
    for i, (word, tag) in enumerate(zip(sentence.words, tags_of(sentence), strict=True)):
        if tag != "O" and tags[i] == "O" and word[0].isupper() and i > 0:
            continues = tag.startswith("I-") and tags[i - 1] != "O"
            tags[i] = "I-MISC" if continues else "B-MISC"
    return Sentence(sentence.words, tags)


def read_twitter() -> Iterator[Sentence]:
    """Read Broad Twitter, leaving out its rows with no word.

    It cuts "@name" in two and marks it as an entity. hmmtag's tokeniser and WNUT17 do neither.
    """
    for path in sorted(folder("btc").iterdir()):
        lines = path.read_text("utf-8").split("\n")
        for is_sentence, rows in groupby(lines, lambda line: bool(line.strip())):
            if not is_sentence:
                continue
            words: list[str] = []
            tags: list[str] = []
            for word, _, tag in (row.rpartition("\t") for row in rows):
                if words[-1:] == ["@"] and tags[-1] != "O":
                    words[-1], tags[-1] = "@" + word, "O"
                elif word.strip():
                    is_mention = word.startswith("@") and word != "@"
                    words.append(word)
                    tags.append("O" if is_mention else tag.strip())
            yield Sentence(words, tags)


def has_touching_entities(sentence: Sentence) -> bool:
    """In a model's labels, this mostly means that it wavered inside one name."""
    pairs = pairwise(tags_of(sentence))
    return any(before != "O" and tag.startswith("B-") for before, tag in pairs)
