"""A run of sentences as a reader gives them: their text, any tags, and where they came from."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.corpus.sentence import (
    Multiword,
    Passage,
    Sentence,
    Source,
    Spacing,
    as_tagged,
    in_batches,
)
from hmmtag.support.arrays import IntArray
from hmmtag.text.text import Text, join_texts
from hmmtag.text.tokens import Tokens, join_tokens


class Exported(NamedTuple):
    """The record that a text was found in."""

    number: int  # its line, or its place in a JSON array
    fields: Mapping[str, object]  # but for the text


@dataclass(eq=False, repr=False)
class Batch:
    """Some sentences of one file, none of them empty. The batch itself may be."""

    text: Text
    tags: Tokens | None  # None where the input has none, or they are not read
    lines: IntArray  # the line of each word, from 1; 0 where it is not known
    source: Source | None = None
    spacing: Spacing | None = None
    # The last line that belongs with these sentences. None means all the rest of the file.
    last_line: int | None = None
    passages: Sequence[Passage] | None = None  # of each sentence, if it is of an annotated text
    exported: Sequence[Exported] | None = None  # of each raw text of an annotation tool's file

    @property
    def words(self) -> Tokens:
        return self.text.words

    @property
    def format(self) -> str | None:
        return self.source.format if self.source else None

    @property
    def path(self) -> str | None:
        return self.source.path if self.source else None

    @property
    def token_count(self) -> int:
        return len(self.words.ids)

    @property
    def sentence_count(self) -> int:
        return len(self.words.bounds) - 1

    def sentences(self) -> Iterator[Sentence]:
        words, lines = self.words.flat(), self.lines.tolist()
        tags = self.tags.flat() if self.tags else []
        columns = {name: cells.flat() for name, cells in self.text.columns.items()}
        document_starts = set(self.text.document_starts.tolist())
        for number, (start, end) in enumerate(pairwise(self.words.bounds.tolist())):
            spacing = _slice_spacing(self.spacing, start, end) if self.spacing else None
            yield Sentence(
                words[start:end],
                tags[start:end] or None,
                source=self.source,
                lines=lines[start:end] if lines[start] else (),
                spacing=spacing,
                starts_document=start in document_starts,
                columns={name: cells[start:end] for name, cells in columns.items()} or None,
                passage=self.passages[number] if self.passages else None,
            )

    def select(self, sentences: IntArray) -> "Batch":
        """Return the sentences that have these numbers, without the types that only others use."""
        text, kept = self.text.select(sentences)
        text = text._replace(words=text.words.compacted())
        spacing = None
        if self.spacing:
            starts = self.words.bounds[sentences].tolist()
            ends = self.words.bounds[sentences + 1].tolist()
            spans = zip(starts, ends, strict=True)
            spacing = _join_spacing([_slice_spacing(self.spacing, *span) for span in spans])
        tags = self.tags.select(sentences)[0].compacted() if self.tags else None
        passages = [self.passages[i] for i in sentences.tolist()] if self.passages else None
        return Batch(text, tags, self.lines[kept], self.source, spacing, passages=passages)

    @classmethod
    def from_sentences(cls, sentences: Sequence[Sentence]) -> "Batch":
        """Gather one or more sentences, none of them empty. The first gives the source."""
        text = text_of(sentences)
        tags = [sentence.tags for sentence in sentences if sentence.tags]
        spacings = [sentence.spacing for sentence in sentences if sentence.spacing]
        lines = np.zeros(len(text.words.ids), np.int64)
        if all(len(sentence.lines) == len(sentence.words) for sentence in sentences):
            lines[:] = list(chain.from_iterable(sentence.lines for sentence in sentences))
        spacing = _join_spacing(spacings) if len(spacings) == len(sentences) else None
        # A caller may have changed the words since they were read.
        if spacing and len(spacing.no_space_after) != len(lines):
            spacing = None
        all_tags = Tokens.from_lists(tags) if len(tags) == len(sentences) else None
        passages = [passage for passage in map(_passage_of, sentences) if passage]
        batch = cls(text, all_tags, lines, sentences[0].source, spacing)
        batch.passages = passages if len(passages) == len(sentences) else None
        return batch


def _passage_of(sentence: Sentence) -> Passage | None:
    """Return a sentence's passage, unless a caller has changed its words."""
    passage = sentence.passage
    return passage if passage and passage.words == tuple(sentence.words) else None


def text_of(sentences: Sequence[Sentence]) -> Text:
    """Gather some sentences' words and document starts, and the columns that all of them have."""
    words = Tokens.from_lists([sentence.words for sentence in sentences])
    is_start = np.array([sentence.starts_document for sentence in sentences], bool)
    columns = {}
    for name in (sentences[0].columns or ()) if sentences else ():
        cells = Tokens.from_lists([(one.columns or {}).get(name, ()) for one in sentences])
        if np.array_equal(cells.bounds, words.bounds):
            columns[name] = cells
    return Text(words, words.bounds[:-1][is_start], columns)


class SentenceStream(Iterator[Sentence]):
    """The sentences of some batches. `as_batches` takes the batches back without making them."""

    def __init__(self, batches: Iterator[Batch]) -> None:
        self._batches = batches
        self._current: Iterator[Sentence] = iter(())

    def __next__(self) -> Sentence:
        while (sentence := next(self._current, None)) is None:
            self._current = next(self._batches).sentences()
        return sentence

    def batches(self) -> Iterator[Batch]:
        """Yield all that has not been read yet."""
        if rest := list(self._current):
            yield Batch.from_sentences(rest)
        yield from self._batches

    def close(self) -> None:
        """Stop reading, and let go of the file."""
        self._batches, self._current = iter(()), iter(())


def as_batches(corpus: Iterable[object], size: int, *, mix_files: bool = False) -> Iterator[Batch]:
    """Yield tagged batches of about `size` tokens, from what `read` gave or any tagged sentences.

    A batch ends with its file. With `mix_files` it goes on, and has the source of its first word.
    """

    def group(item: Batch | Sentence) -> tuple[bool, bool, str | None]:
        path = item.source.path if item.source and not mix_files else None
        passages = item.passages if isinstance(item, Batch) else _passage_of(item)
        return item.spacing is None, passages is None, path

    if isinstance(corpus, SentenceStream):
        for _, batches in groupby(map(_require_tags, corpus.batches()), group):
            yield from map(join, in_batches(batches, size, lambda batch: batch.token_count))
    else:
        from hmmtag.corpus.examples import tagged_batches

        for sentences in tagged_batches(corpus, size):
            for _, alike in groupby(sentences, group):
                yield Batch.from_sentences(list(alike))


def join(batches: Sequence[Batch]) -> Batch:
    """Make one batch of one or more. The first gives the source."""
    if len(batches) == 1:
        return batches[0]
    tags = [batch.tags for batch in batches if batch.tags]
    spacings = [batch.spacing for batch in batches if batch.spacing]
    passages = [passage for batch in batches for passage in batch.passages or ()]
    return Batch(
        join_texts([batch.text for batch in batches]),
        join_tokens(tags) if len(tags) == len(batches) else None,
        np.concatenate([batch.lines for batch in batches]),
        batches[0].source,
        _join_spacing(spacings) if len(spacings) == len(batches) else None,
        passages=passages if all(batch.passages for batch in batches) else None,
    )


def _require_tags(batch: Batch) -> Batch:
    if batch.tags is None:
        as_tagged(next(batch.sentences()))  # This raises the error, with the file and line.
    return batch


def _shifted(multiwords: Iterable[Multiword], by: int) -> list[Multiword]:
    return [Multiword(start + by, end + by, form) for start, end, form in multiwords]


def _slice_spacing(spacing: Spacing, start: int, end: int) -> Spacing:
    flags, multiwords = spacing
    first, last = bisect_left(multiwords, (start,)), bisect_left(multiwords, (end,))
    inside = _shifted(multiwords[first:last], -start) if last > first else ()
    return Spacing(flags[start:end], inside)


def _join_spacing(parts: Iterable[Spacing]) -> Spacing:
    flags = bytearray()
    multiwords: list[Multiword] = []
    for part in parts:
        multiwords += _shifted(part.multiwords, len(flags))
        flags += part.no_space_after
    return Spacing(bytes(flags), multiwords)
