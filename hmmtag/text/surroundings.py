"""Tell each text of a stream the rest of the documents that it is part of, in bounded memory."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import numpy as np

from hmmtag.support.arrays import IntArray
from hmmtag.text.text import Surroundings, Text, join_texts

# A longer document is read as several, of about this many tokens each.
DOCUMENT_TOKENS = 10_000

Item = TypeVar("Item")


def with_short_documents(text: Text, earlier: int = 0) -> tuple[Text, int]:
    """Cut long documents between sentences, in the same places however the input was batched.

    `earlier` is the number of tokens of the open document that came before this text. Return the
    same number for the next text.
    """
    bounds = text.words.bounds
    origins = np.append(-earlier, text.document_starts)
    # The end of the text is counted too, since a sentence of the next text starts there.
    offsets = bounds - origins[np.searchsorted(text.document_starts, bounds, "right")]
    is_cut = np.diff(offsets // DOCUMENT_TOKENS) > 0
    starts = np.union1d(text.document_starts, bounds[1:][is_cut])
    return text._replace(document_starts=starts), int(offsets[-1])


def with_surroundings(
    items: Iterable[Item], text_of: Callable[[Item], Text]
) -> Iterator[tuple[Item, Text]]:
    """Yield each item with its text, as soon as the last document of that text has ended."""
    before: list[Text] = []  # the part of the open document that has been yielded already
    waiting: list[tuple[Item, Text]] = []
    earlier = 0
    for item in items:
        text, earlier = with_short_documents(text_of(item), earlier)
        starts = text.document_starts
        if len(starts) and starts[-1] == len(text.words.ids):
            yield from _surrounded(before, [*waiting, (item, text)], [])
            before, waiting = [], []
        elif len(starts) and waiting:
            head = _sentences_of(text, text.words.bounds[:-1] < starts[0])
            yield from _surrounded(before, waiting, [head])
            held = join_texts([*before, *(text for _, text in waiting)])
            last_start = held.document_starts.max(initial=0)
            before = [_sentences_of(held, held.words.bounds[:-1] >= last_start)]
            waiting = [(item, text)]
        else:
            waiting.append((item, text))
    yield from _surrounded(before, waiting, [])


def _sentences_of(text: Text, is_wanted: IntArray) -> Text:
    part, _ = text.select(np.flatnonzero(is_wanted))
    return part._replace(words=part.words.compacted())


def _surrounded(
    before: list[Text], items: list[tuple[Item, Text]], after: list[Text]
) -> Iterator[tuple[Item, Text]]:
    parts = [*before, *(text for _, text in items), *after]
    if len(parts) <= 1:
        yield from items
        return
    surroundings = Surroundings(join_texts(parts), first_sentence=0, found={})
    first = sum(len(text.words.bounds) - 1 for text in before)
    for item, text in items:
        yield item, text._replace(surroundings=surroundings._replace(first_sentence=first))
        first += len(text.words.bounds) - 1
