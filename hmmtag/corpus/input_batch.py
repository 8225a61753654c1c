"""A run of input to tag, with all that a writer needs to write it out again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from hmmtag.corpus.batch import Exported
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.sentence import Source
from hmmtag.support.arrays import IntArray
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    from hmmtag.corpus.records.record_batch import Records
    from hmmtag.corpus.verbatim import Verbatim
    from hmmtag.text.visible import VisibleText


class Original(NamedTuple):
    """The lines that a batch was read from, for a rewriter to put the tags into."""

    layout: object  # as the format's reader found it
    lines: list[str]  # with their own line ends
    first_line: int  # the number of the first
    gap: str = ""  # what the file before lacks to end its last sentence


# Each method that a dataclass makes is compiled at every start, so this has only those it needs.
@dataclass(kw_only=True, eq=False, repr=False)
class InputBatch:
    """Some sentences of one file. There may be none, and still be lines to write."""

    text: Text
    lines: IntArray  # the line of each word, from 1
    line_bounds: IntArray  # the words of each line or field, or else of each whole sentence
    source: Source
    options: ReadOptions = field(default_factory=ReadOptions)
    file_number: int = 1  # among the inputs
    original: Original | None = None  # of a format that has a rewriter
    records: "Records | None" = None  # of --text-column, and of JSON Lines input
    exported: Sequence[Exported] | None = None  # of each text of an annotation tool's file
    visible: "VisibleText | None" = None  # the way back to the source, where that is HTML
    verbatim: "Verbatim | None" = None  # if `options` ask for it

    @property
    def words(self) -> Tokens:
        return self.text.words

    @property
    def token_count(self) -> int:
        return len(self.words.ids)

    @property
    def sentence_count(self) -> int:
        return len(self.words.bounds) - 1


# A batch whose raw text is yet to be split, so that the thread that tags it can do that too.
Deferred: TypeAlias = Callable[[], InputBatch]
