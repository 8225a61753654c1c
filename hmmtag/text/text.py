"""Text: what every reader gives, and every model and writer takes."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, Self

import numpy as np

from hmmtag.support.arrays import IntArray, bounds_of, distinct
from hmmtag.text.offsets import RawText, from_raw_text
from hmmtag.text.tokens import Tokens, join_tokens


class Text(NamedTuple):
    """Some sentences' words, and whatever else their reader knows about them."""

    words: Tokens
    # The tokens at which a document starts, in order. Tokens before the first of them go on with
    # the document of the text before this one, and a start after the last token is the next text's.
    document_starts: IntArray = np.zeros(0, np.int64)
    columns: Mapping[str, Tokens] = MappingProxyType({})  # other cells of each token, by name
    raw: RawText | None = None  # the running text that was split into these words
    surroundings: "Surroundings | None" = None  # where its documents go on outside it

    @classmethod
    def from_lists(cls, sentences: Sequence[Sequence[str]]) -> Self:
        return cls(Tokens.from_lists(sentences))

    def opening_a_document(self) -> "Text":
        """Return the same text with a document starting at its first token."""
        return self._replace(document_starts=distinct(np.append(self.document_starts, 0)))

    def document_of_sentences(self) -> IntArray:
        """Number each sentence's document. 0 is the one that began before this text."""
        return np.searchsorted(self.document_starts, self.words.bounds[:-1], "right")

    def offsets(self) -> tuple[IntArray, IntArray]:
        """Return where each word starts and ends in `raw.block`."""
        assert self.raw is not None
        found = from_raw_text(self.raw, self.raw.word_bounds)
        origins = np.repeat(found.bounds[:-1], np.diff(found.word_bounds))
        kept = slice(None) if self.raw.selected is None else self.raw.selected
        return (origins + found.starts)[kept], (origins + found.ends)[kept]

    def with_bounds(self, bounds: IntArray) -> "Text":
        """Return the same tokens, cut into other sentences."""
        columns = {name: cells._replace(bounds=bounds) for name, cells in self.columns.items()}
        return self._replace(words=self.words._replace(bounds=bounds), columns=columns)

    def select(self, sentences: IntArray) -> tuple["Text", IntArray]:
        """Return some of the sentences, in order, and the positions of their tokens."""
        words, tokens = self.words.select(sentences)
        documents = self.document_of_sentences()[sentences]
        starts = words.bounds[:-1][np.diff(documents, prepend=0) > 0]
        columns = {name: cells.select(sentences)[0] for name, cells in self.columns.items()}
        raw = self.raw
        if raw is not None:
            raw = raw._replace(selected=tokens if raw.selected is None else raw.selected[tokens])
        return Text(words, starts, columns, raw), tokens


class Surroundings(NamedTuple):
    """Whole documents, of which a text is a part. See `surroundings.py`."""

    text: Text
    first_sentence: int  # of the part
    found: dict[object, object]  # what was worked out from them for an earlier part


def join_texts(parts: Sequence[Text]) -> Text:
    """Make one text of several. It has the columns that all of them have, and no offsets."""
    firsts = bounds_of([len(part.words.ids) for part in parts])[:-1]
    starts = [first + part.document_starts for first, part in zip(firsts, parts, strict=True)]
    columns = {
        name: join_tokens([part.columns[name] for part in parts])
        for name in parts[0].columns
        if all(name in part.columns for part in parts)
    }
    words = join_tokens([part.words for part in parts])
    return Text(words, distinct(np.concatenate(starts)), columns)
