"""Count the pairs of neighbouring words in a stream of text, in bounded memory."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hmmtag.clusters.cluster_file import cluster_form
from hmmtag.errors import CorpusError, warn
from hmmtag.support.arrays import IntArray
from hmmtag.support.progress import counting
from hmmtag.text.tokens import Tokens

MAX_PAIRS = 16_000_000  # distinct pairs held; past this, the rarest are forgotten
MAX_TYPES = 2_000_000  # distinct words held; past this, a new word is counted in its pool
MAX_WORD_LENGTH = 100  # A longer word is counted in its pool too.
MERGE_TOKENS = 4_000_000  # Pairs wait until so many can be added to the counts at once.
BOUNDARY = 0  # the number of the sentence boundary
POOL_MARK = "\n"  # starts the name of a pool, and so of no listed word


def pool_of(word: str) -> str:
    """Name the group of rare words that a word joins: those of its shape and ending."""
    if word.startswith(POOL_MARK):
        return word[:8]
    if word.islower():
        shape = "a"
    elif word.isupper():
        shape = "A"
    elif word[:1].isupper():
        shape = "Aa"
    else:
        shape = "."
    if "0" in word:
        shape += "0"
    if "-" in word:
        shape += "-"
    # Other scripts have too many letters to pool by two.
    ending = word[-2:] if word.isascii() else word[-1:]
    return f"{POOL_MARK}{shape} {ending}"


class WordPairs(NamedTuple):
    """The counts of a text. Word 0 is the sentence boundary."""

    words: list[str]
    frequency: IntArray  # int64, of each word
    left: IntArray  # int32, of each distinct pair
    right: IntArray  # int32
    counts: IntArray  # int64


def count_word_pairs(batches: Iterable[Tokens], max_pairs: int = MAX_PAIRS) -> WordPairs:
    counter = _Counter(max_pairs)
    with counting("Reading", "tokens") as add:
        for batch in batches:
            counter.add(batch)
            add(len(batch.ids))
        counter.merge()
    if not counter.frequency.any():
        raise CorpusError("the text is empty: found no sentences", "give text to learn from.")
    if counter.has_forgotten:
        warn(f"the text has over {max_pairs:,} distinct pairs of words; the rarest were left out")
    left, right = unpack_pairs(counter.keys)
    return WordPairs(list(counter.numbers), counter.frequency, left, right, counter.counts)


def pack_pairs(left: IntArray, right: IntArray) -> IntArray:
    """Return one sortable number for each pair."""
    keys: IntArray = left.astype(np.int64)
    keys <<= 32
    keys |= right
    return keys


def unpack_pairs(keys: IntArray) -> tuple[IntArray, IntArray]:
    return (keys >> 32).astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)


class _Counter:
    def __init__(self, max_pairs: int) -> None:
        self.max_pairs = max_pairs
        self.numbers = {"": BOUNDARY}
        self.frequency = np.zeros(1, np.int64)
        self.keys = np.zeros(0, np.int64)  # sorted
        self.counts = np.zeros(0, np.int64)
        self.has_forgotten = False
        self.waiting: list[IntArray] = []  # runs of word numbers, with a boundary after each
        self.waiting_tokens = 0

    def add(self, batch: Tokens) -> None:
        known = self.numbers.get
        numbers = np.array([known(word) or self._number(word) for word in batch.types], np.int32)
        self.waiting.append(np.insert(numbers[batch.ids], batch.bounds[1:], BOUNDARY))
        self.waiting_tokens += len(batch.ids)
        if self.waiting_tokens >= MERGE_TOKENS:
            self.merge()

    def _number(self, word: str) -> int:
        form = cluster_form(word)
        if form not in self.numbers or not form:
            is_odd = not 0 < len(form) <= MAX_WORD_LENGTH or "\n" in form
            if is_odd or len(self.numbers) >= MAX_TYPES:
                form = pool_of(form)
        return self.numbers.setdefault(form, len(self.numbers))

    def merge(self) -> None:
        """Add the waiting text to the counts."""
        text = np.concatenate([np.array([BOUNDARY], np.int32), *self.waiting])
        self.waiting, self.waiting_tokens = [], 0
        frequency = np.bincount(text, minlength=len(self.numbers)).astype(np.int64)
        frequency[: len(self.frequency)] += self.frequency
        frequency[BOUNDARY] = 0
        self.frequency = frequency

        keys, counts = np.unique(pack_pairs(text[:-1], text[1:]), return_counts=True)
        places = np.searchsorted(self.keys, keys)
        is_known = places < len(self.keys)
        is_known[is_known] = self.keys[places[is_known]] == keys[is_known]
        self.counts[places[is_known]] += counts[is_known]
        is_new = ~is_known
        self.keys = np.insert(self.keys, places[is_new], keys[is_new])
        self.counts = np.insert(self.counts, places[is_new], counts[is_new])

        least = 1
        while len(self.keys) > self.max_pairs:
            least += 1
            is_kept = self.counts >= least
            self.keys, self.counts = self.keys[is_kept], self.counts[is_kept]
            self.has_forgotten = True
