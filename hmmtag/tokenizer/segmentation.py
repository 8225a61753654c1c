"""Raw text to sentences and words, with the place of each word in its line."""

from typing import TYPE_CHECKING

import numpy as np

from hmmtag.errors import CorpusError
from hmmtag.support.arrays import IntArray, bounds_of, take_rows
from hmmtag.text.offsets import Segmentation
from hmmtag.text.tokens import Tokens
from hmmtag.tokenizer._scanner import Scan

if TYPE_CHECKING:
    from hmmtag.tokenizer.conventions import Conventions
    from hmmtag.tokenizer.multiwords import Piece


def tokenize(text: str) -> list[list[str]]:
    """Split raw text into sentences of tokens, as UD English does. No sentence crosses a line."""
    return _scan(text, None).sentences()


def split_sentences(text: str, conventions: "Conventions | None") -> list[list[str]]:
    """Return the words that `segment` finds as lists, which is quicker for a short text."""
    sentences = _scan(text, conventions).sentences()
    if conventions is not None:
        for words in sentences:
            for place, pieces in reversed(conventions.multiwords.find(words)):
                words[place : place + 1] = [piece.word for piece in pieces]
    return sentences


def segment(
    text: str,
    conventions: "Conventions | None" = None,
    *,
    split_sentences: bool = True,
    is_wrapped: bool = False,
) -> Segmentation:
    """Split a block of lines, which end at line feeds, as UD English or as `conventions` do.

    Without `split_sentences`, a line is one sentence. If the text `is_wrapped`, each line was
    joined from several, and its wide gaps end no sentence.
    """
    scan = _scan(text, conventions, is_wrapped=is_wrapped)
    types, ids, bounds, lines, starts, ends, joined = scan.take_arrays()
    if not split_sentences:
        bounds = np.concatenate([lines[:1], lines[1:][np.diff(lines) > 0]])
    tokens = Segmentation(Tokens(types, ids, bounds), lines, starts, ends, joined)
    if conventions is not None and (multiwords := conventions.multiwords.find(types)):
        return _expand(tokens, multiwords)
    return tokens


def _scan(text: str, conventions: "Conventions | None", *, is_wrapped: bool = False) -> Scan:
    if not isinstance(text, str):
        hint = "give one string; decode bytes, and join a list of lines with line feeds."
        raise CorpusError(f"expected raw text as a string, found {text!r:.60}", hint)
    text = str.__str__(text)  # The scanner takes no subclass, such as NumPy's strings.
    if conventions is None:
        return Scan(text, is_wrapped=is_wrapped)
    return Scan(text, conventions.weight_table, conventions.opener_table, is_wrapped)


def _expand(tokens: Segmentation, multiwords: "list[tuple[int, list[Piece]]]") -> Segmentation:
    """Put the words of each multiword token in its place. `multiwords` has them by type."""
    types, ids, bounds = tokens.words
    numbers = dict(zip(types, range(len(types)), strict=True))
    pieces = [piece for _, pieces in multiwords for piece in pieces]
    piece_ids = np.array([numbers.setdefault(p.word, len(numbers)) for p in pieces], np.int32)
    piece_starts = np.array([piece.start for piece in pieces], np.int32)
    piece_ends = np.array([piece.end for piece in pieces], np.int32)
    row_of_type = np.full(len(types), -1, np.int32)
    row_of_type[[number for number, _ in multiwords]] = np.arange(len(multiwords))

    places = np.flatnonzero((row_of_type >= 0)[ids])
    piece_bounds = bounds_of([len(pieces) for _, pieces in multiwords])
    chosen, word_bounds = take_rows(piece_bounds, row_of_type[ids[places]])
    token_of_word = np.repeat(places, np.diff(word_bounds))
    is_later = np.ones(len(chosen), bool)
    is_later[word_bounds[:-1]] = False
    added_after = token_of_word[is_later]

    def spliced(of_tokens: IntArray, of_words: IntArray) -> IntArray:
        """A token's first word takes its place, and the others are inserted after that."""
        of_tokens[places] = of_words[~is_later]
        return np.insert(of_tokens, added_after + 1, of_words[is_later])

    def shifted(token_bounds: IntArray) -> IntArray:
        return token_bounds + np.searchsorted(added_after, token_bounds).astype(np.int64)

    token_starts = tokens.starts[token_of_word]
    return Segmentation(
        Tokens(list(numbers), spliced(ids, piece_ids[chosen]), shifted(bounds)),
        shifted(tokens.lines),
        spliced(tokens.starts, token_starts + piece_starts[chosen]),
        spliced(tokens.ends, token_starts + piece_ends[chosen]),
        spliced(tokens.joined, tokens.joined[token_of_word] | is_later),
    )
