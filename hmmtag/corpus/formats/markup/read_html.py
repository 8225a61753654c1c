"""Read a web page as one document of raw text."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats import plain
from hmmtag.corpus.formats.base import Claim, OpenFile, Reading, refuse_word_column
from hmmtag.corpus.io.encodings import BOM, Block
from hmmtag.corpus.options import Purpose, ReadOptions, needs_tags
from hmmtag.errors import CorpusError
from hmmtag.support import limits
from hmmtag.support.arrays import IntArray, bounds_of

if TYPE_CHECKING:
    from hmmtag.text.visible import VisibleText
    from hmmtag.tokenizer.conventions import Conventions

# In a corpus, a first word such as <html> has its tag after it.
_PAGE = (
    r"(?is)(?>\s|<\?xml[^>]*>|<!--.*?-->)*+"
    r"<(?:(?P<whole>!doctype\s+html|html)|head|body|meta|title)(?=[\s>])(?!>[/\t]\w)"
)
_FRAGMENT = r"(?i)</(?:p|div|span|a|li|td|h[1-6]|b|i|em|strong)>|<br ?/?>"


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    if not head[0].lstrip().startswith("<"):
        return Claim.NONE
    start = "\n".join(head)
    if found := re.match(_PAGE, start):  # A corpus of a word a line may start with <body> too.
        return Claim.CERTAIN if found["whole"] and not needs_tags(purpose) else Claim.LIKELY
    return Claim.POSSIBLE if re.search(_FRAGMENT, start) else Claim.NONE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    refuse_word_column(file, options, purpose)

    def batches() -> Iterator[Batch]:
        yield page_as_batch(whole_page(file).raw, options.conventions, options.paragraphs)[0]

    return Reading(batches())


def whole_page(file: OpenFile) -> Block:
    """Return all of a file as one block, of which only `raw` has the text."""
    parts, length, last = [], 0, Block("", 1, "")
    for last in file.blocks:
        parts.append(last.raw)
        length += len(last.raw)
        if length > limits.MAX_LINE_LENGTH:
            message = f"the page is over the limit of {limits.MAX_LINE_LENGTH:,} characters"
            raise CorpusError(message, "split it into several files.", file.path)
    return last._replace(text="", line=1, raw="".join(parts))


def page_as_batch(
    page: str, conventions: "Conventions | None", paragraphs: bool
) -> tuple[Batch, "VisibleText"]:
    source = page.removeprefix(BOM) + "\n"
    return as_batch(source, bounds_of([len(source)]), np.ones(1, np.int64), conventions, paragraphs)


def as_batch(
    source: str,
    bounds: IntArray,
    lines: IntArray,
    conventions: "Conventions | None",
    paragraphs: bool,
) -> tuple[Batch, "VisibleText"]:
    """Split the visible text of documents, which are given as for `plain.documents_as_batch`."""
    from hmmtag.corpus.formats.markup.parsing import visible_text

    visible = visible_text(source, bounds)
    batch = plain.documents_as_batch(
        visible.block, visible.bounds, lines, conventions=conventions, paragraphs=paragraphs
    )
    return batch, visible
