"""Collect the tokens that a parser finds into batches, and deal with broken lines."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.sentence import Multiword, Spacing
from hmmtag.errors import CorpusError
from hmmtag.support.arrays import IntArray
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens


@dataclass(eq=False, repr=False)
class BadLines:
    """What to do about a broken line, and the sentences that were left out for having one."""

    skip: bool = False
    can_skip: bool = False  # whether the command has --skip-bad; `tag` never drops a line
    count: int = 0
    first: CorpusError | None = None


class BatchBuilder:
    """Collects tokens as a parser finds them. Those after `bounds[-1]` are of an open sentence."""

    def __init__(self, bad_lines: BadLines) -> None:
        self.words: list[str] = []
        self.tags: list[str] = []  # empty where tags are not read
        self.lines: list[int] = []  # of each word
        self.columns: dict[str, list[str]] = {}  # any other cells that are read, by name
        self.bounds = [0]
        self.last_line = 0  # that belongs with the finished sentences
        self.no_space_after = bytearray()  # empty where the format does not tell
        self.multiwords: list[Multiword] = []
        self._document_starts: list[int] = []  # tokens
        self._bad_lines = bad_lines
        self._is_broken = False  # the open sentence
        self._broken: list[int] = []  # the numbers of the finished sentences that are

    @property
    def is_at_start(self) -> bool:
        """Whether the next token would be the first of its sentence."""
        return len(self.words) == self.bounds[-1]

    def column(self, name: str) -> list[str]:
        """Return the list to which a parser adds each token's cell of a feature column."""
        return self.columns.setdefault(name, [])

    def add_line(
        self,
        words: list[str],
        tags: list[str],
        line: int,
        columns: Mapping[str, list[str]] | None = None,
    ) -> None:
        """Add tokens that all stand on one line."""
        self.words += words
        self.tags += tags
        self.lines += [line] * len(words)
        for name, cells in columns.items() if columns else ():
            self.column(name).extend(cells)

    def start_document(self) -> None:
        """Let the next sentence open a document."""
        if self.is_at_start and self._document_starts[-1:] != [len(self.words)]:
            self._document_starts.append(len(self.words))

    def reject(self, error: CorpusError) -> None:
        """Report a broken line: raise its error, or mark the open sentence to be left out."""
        bad = self._bad_lines
        if not bad.skip:
            offer = " To leave out such sentences, add --skip-bad." if bad.can_skip else ""
            raise CorpusError(error.message, error.hint + offer, error.path, error.line) from None
        if not self._is_broken:
            self._is_broken = True
            bad.count += 1
            bad.first = bad.first or error

    def end_sentence(self, line: int, keep: int = 0) -> None:
        """End the open sentence. Its last `keep` tokens start the next one instead."""
        self.last_line, end = line, len(self.words) - keep
        if end > self.bounds[-1]:
            if self._is_broken:
                self._broken.append(len(self.bounds) - 1)
            self.bounds.append(end)
        self._is_broken = False

    def take(self) -> Batch:
        """Remove the finished sentences, and return those that are whole."""
        end, bounds = self.bounds[-1], np.array(self.bounds, np.int64)
        batch = Batch(self._take_text(bounds), None, np.array(self.lines[:end], np.int64))
        if self.tags and end:
            batch.tags = Tokens.from_lists([self.tags[:end]])._replace(bounds=bounds)
        if self.no_space_after and end:
            batch.spacing = Spacing(bytes(self.no_space_after[:end]), self._take_multiwords(end))
        if self._broken:
            batch = batch.select(np.delete(np.arange(batch.sentence_count), self._broken))
        del self.tags[:end], self.lines[:end], self.no_space_after[:end]
        self.bounds, self._broken = [0], []
        batch.last_line = self.last_line
        return batch

    def finish(self) -> Batch:
        """End the open sentence, as the end of the file does, and return all that is left."""
        self.end_sentence(self.last_line)
        return replace(self.take(), last_line=None)

    def _take_text(self, bounds: IntArray) -> Text:
        end = int(bounds[-1])

        def taken(cells: list[str]) -> Tokens:
            tokens = Tokens.from_lists([cells[:end]])._replace(bounds=bounds)
            del cells[:end]
            return tokens

        starts = np.array(self._document_starts, np.int64)
        self._document_starts = (starts[starts >= end] - end).tolist()
        columns = {name: taken(cells) for name, cells in self.columns.items()}
        return Text(taken(self.words), starts[starts < end], columns)

    def _take_multiwords(self, end: int) -> list[Multiword]:
        finished = [token for token in self.multiwords if token.end <= end]
        self.multiwords[:] = [
            Multiword(first - end, last - end, form)
            for first, last, form in self.multiwords
            if first >= end
        ]
        return finished
