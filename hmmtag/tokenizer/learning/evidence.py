"""What a corpus shows of how its text was split. The evidence of its parts adds up to its own."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from hmmtag.text.tokens import Tokens
from hmmtag.tokenizer._stops import context_before

LONGEST_CHUNK = 100  # in characters. Longer ones are addresses, or of scripts without spaces.


class Following(IntEnum):
    """What follows a chunk. The same numbers as in _chunk.pxd."""

    BEFORE_LOWER = 0
    BEFORE_DIGIT = 1
    BEFORE_CAPITAL = 2
    AT_SENTENCE_END = 3


@dataclass(frozen=True)
class SplitEvidence:
    # A context and the tokens of a chunk, with spaces between them. Plain words are left out.
    chunks: Counter[tuple[int, str]] = field(default_factory=Counter)
    # The form of a multiword token, and then its words.
    multiwords: Counter[tuple[str, ...]] = field(default_factory=Counter)
    first_words: Counter[str] = field(default_factory=Counter)  # of sentences, if capitalised
    spaced_tokens: int = 0  # in sentences that show where their spaces were
    unspaced_tokens: int = 0

    def __add__(self, other: "SplitEvidence") -> "SplitEvidence":
        return SplitEvidence(
            self.chunks + other.chunks,
            self.multiwords + other.multiwords,
            self.first_words + other.first_words,
            self.spaced_tokens + other.spaced_tokens,
            self.unspaced_tokens + other.unspaced_tokens,
        )


def gather_evidence(
    words: Tokens, spacing: tuple[bytes, Sequence[tuple[int, int, str]]] | None
) -> SplitEvidence:
    """Count a batch of sentences, none of them empty.

    `spacing` has a byte a word, which is 1 where no space follows it, and the start, end and form
    of each multiword token.
    """
    firsts = [words.types[i] for i in words.ids[words.bounds[:-1]].tolist()]
    first_words = Counter(word for word in firsts if word.istitle())
    if spacing is None:
        return SplitEvidence(first_words=first_words, unspaced_tokens=len(words.ids))

    no_space_after, ranges = spacing
    tokens = words.flat()
    multiwords: Counter[tuple[str, ...]] = Counter()
    for start, end, form in ranges:
        spellings = [form, *tokens[start:end]]
        if len(spellings) > 2 and " ".join(spellings).split() == spellings:
            multiwords[tuple(spellings)] += 1
        tokens[start:end] = [form] + [""] * (end - start - 1)

    ends_sentence = np.zeros(len(tokens) + 1, bool)
    ends_sentence[words.bounds] = True
    ends_chunk = ends_sentence.copy()
    ends_chunk[1:] |= ~np.frombuffer(no_space_after, bool)
    bounds = np.flatnonzero(ends_chunk)
    is_plain = np.array([word.isalpha() for word in words.types], bool)
    telling = np.flatnonzero((np.diff(bounds) > 1) | ~is_plain[words.ids[bounds[:-1]]])

    chunks: Counter[tuple[int, str]] = Counter()
    ends = bounds[telling + 1]
    spans = zip(bounds[telling].tolist(), ends.tolist(), ends_sentence[ends].tolist(), strict=True)
    for start, end, is_last in spans:
        parts = list(filter(None, tokens[start:end]))
        chunk = " ".join(parts)
        if not 1 < len(chunk) <= LONGEST_CHUNK or chunk.split() != parts:  # a word with a space
            continue
        if "." not in chunk:  # Only a full stop depends on what follows.
            chunks[Following.BEFORE_LOWER.value, chunk] += 1
        elif is_last:
            chunks[Following.AT_SENTENCE_END.value, chunk] += 1
        else:
            following = tokens[end : end + 2] if no_space_after[end] else tokens[end : end + 1]
            chunks[context_before("".join(following)), chunk] += 1
    return SplitEvidence(chunks, multiwords, first_words, spaced_tokens=len(tokens))
