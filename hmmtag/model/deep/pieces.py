"""Cut words into the pieces that an encoder reads."""

from itertools import chain
from typing import NamedTuple

import numpy as np
from tokenizers import Tokenizer

from hmmtag.support.arrays import BoolArray, IntArray, bounds_of, row_of, take_rows
from hmmtag.text.tokens import Tokens

MOST_PIECES = 24  # of one word. The rest of a long address says nothing more about its tag.
_MOST_CHARACTERS = 200
# An encoder has read running text, where a treebank's spellings of these marks do not occur.
_MARKS = {
    "-LRB-": "(",
    "-RRB-": ")",
    "-LSB-": "[",
    "-RSB-": "]",
    "-LCB-": "{",
    "-RCB-": "}",
    "``": '"',
    "''": '"',
}

# An English tokeniser knows these words whole, and has fewer pieces than a multilingual one.
_ENGLISH = "although several neighbors thought yesterday that nobody would believe their daughter"
_ENGLISH_PIECES_A_WORD = 1.15
_MULTILINGUAL_PIECES = 80_000
_FOREIGN_PIECES_A_WORD = 1.7


class Pieces(NamedTuple):
    """Token i is `ids[bounds[i]:bounds[i + 1]]`, which is never empty."""

    ids: IntArray
    bounds: IntArray


class Cutter:
    """An encoder's tokeniser. It cuts each word by itself, so no piece lies across two words."""

    def __init__(self, description: str, unknown: int, *, respells: bool) -> None:
        self.description = description  # the text of a tokenizer.json
        self.unknown = unknown  # the piece for a word that gives none
        self.respells = respells  # False for a ready-made model, which learnt from plain words
        self._tokenizer = Tokenizer.from_str(description)
        self._tokenizer.no_padding()
        self._tokenizer.no_truncation()
        self._tokenizer.encode_special_tokens = True  # "[SEP]" in a user's text is only text.
        # The pieces that the encoder expects before and after a text, such as [CLS] and [SEP].
        sample = self._tokenizer.encode("a")
        own = [i for i, sequence in enumerate(sample.sequence_ids) if sequence is not None]
        self.opening: list[int] = sample.ids[: own[0]]
        self.closing: list[int] = sample.ids[own[-1] + 1 :]

    @property
    def largest_id(self) -> int:
        ids = self._tokenizer.get_vocab().values()
        return int(max(*ids, *self.opening, *self.closing, self.unknown))

    def cut(self, words: Tokens, most: int = MOST_PIECES) -> Pieces:
        """Return the pieces of each token, but no more than `most` of one."""
        words = words.compacted().normalized()
        spellings = [self._spelling(word) for word in words.types]
        table, rows = self._encode(spellings), words.ids
        if self.respells:
            # Encoders know "Japan" far better than "JAPAN", which they cut into more pieces.
            titled = self._encode([word.title() if word.isupper() else word for word in spellings])
            table += [min(pair, key=len) for pair in zip(table, titled, strict=True)]
            rows = np.where(_in_capitals(words), rows + len(spellings), rows)
        table = [pieces[:most] for pieces in table]
        ids = np.fromiter(chain.from_iterable(table), np.int64)
        places, bounds = take_rows(bounds_of([len(pieces) for pieces in table]), rows)
        return Pieces(ids[places], bounds)

    def is_far_from_english(self, words: Tokens) -> bool:
        """Say whether this tokeniser was made for English, and these words are unlike it."""
        is_english = (
            self._tokenizer.get_vocab_size() < _MULTILINGUAL_PIECES
            and self._pieces_a_word(Tokens.from_lines(_ENGLISH)) < _ENGLISH_PIECES_A_WORD
        )
        return is_english and self._pieces_a_word(words) > _FOREIGN_PIECES_A_WORD

    def _pieces_a_word(self, words: Tokens) -> float:
        """Return the mean over words with letters. An unknown piece counts as three."""
        is_word = np.array([any(map(str.isalpha, word)) for word in words.types], bool)[words.ids]
        pieces = self.cut(words)
        costs = np.where(pieces.ids == self.unknown, 3, 1)[is_word[row_of(pieces.bounds)]]
        return float(costs.sum() / max(is_word.sum(), 1))

    def names(self, word: str) -> list[str]:
        """Return a word's pieces as the tokeniser writes them."""
        ids = self._encode([self._spelling(word)])[0]
        return [self._tokenizer.id_to_token(number) or "" for number in ids]

    def _spelling(self, word: str) -> str:
        # The tokeniser refuses a lone surrogate, which "replace" turns into a question mark.
        word = word[:_MOST_CHARACTERS].encode(errors="replace").decode()
        return _MARKS.get(word, word) if self.respells else word

    def _encode(self, words: list[str]) -> list[list[int]]:
        # Many tokenisers know the start of a word by the space before it.
        found = (self._tokenizer.encode(f" {word}", add_special_tokens=False) for word in words)
        return [encoding.ids or [self.unknown] for encoding in found]


def _in_capitals(words: Tokens) -> BoolArray:
    """Say of each token whether its sentence has no small letter."""
    has_small = np.array([word != word.upper() for word in words.types], bool)[words.ids]
    sentences = row_of(words.bounds)
    return ~np.isin(sentences, sentences[has_small])
