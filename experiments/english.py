"""The training data of the bundled English models. docs/model-card.md explains each choice."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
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
PART_OF_SPEECH_CASE_SHARES = (0.1, 0.15, 0.15)
# A short line in Title Case mostly holds proper nouns, and copies of short lines would hide that.
SHORTEST_PART_OF_SPEECH_COPY = 6

SOURCES = {
    "ewt": "`make corpora` downloads it",
    "gum-open": "`make corpora` downloads it",
    "crossner": "`make corpora` downloads it",
    "wikigold": "`make corpora` downloads it",
    "wnut17": "`make corpora` downloads it",
    "btc": "`make corpora` downloads it",
    "redocred": "`make corpora` downloads it",
    "wikinews": "`make corpora` downloads it",
    "silver-ner": "`make silver` writes it",
    "wikipedia": "docs/results.md says what to put there",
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
