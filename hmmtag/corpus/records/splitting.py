"""Split the text fields of records into words."""

from typing import TYPE_CHECKING

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats import plain
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.records.read_records import joined_texts
from hmmtag.corpus.records.record_batch import Records
from hmmtag.errors import OptionError
from hmmtag.support.arrays import distinct

if TYPE_CHECKING:
    from hmmtag.text.visible import VisibleText
    from hmmtag.tokenizer.conventions import Conventions


def format_of_fields(options: ReadOptions) -> str:
    """Return the format of the text fields, having checked that the options suit records."""
    if options.format not in (None, "jsonl", "columns", "text", "tokens", "chars", "html"):
        message = f"--text-column reads CSV, TSV and JSON Lines, not {options.format}"
        raise OptionError(message, "leave out --format.")
    if options.word_column is not None:
        hint = "--text-column is for raw text, and --word-column for words that are already split."
        raise OptionError("give --text-column or --word-column, not both", hint)
    return options.format if options.format in ("tokens", "chars", "html") else "text"


def split_fields(
    records: Records, format: str, conventions: "Conventions | None", paragraphs: bool
) -> tuple[Batch, "VisibleText | None"]:
    """Make a text of each field, and a document of each record."""
    block, bounds = joined_texts(records)
    field_count = len(records.text_names)
    lines, visible = np.repeat(records.lines, field_count), None
    if format == "html":
        from hmmtag.corpus.formats.markup import read_html

        batch, visible = read_html.as_batch(block, bounds, lines, conventions, paragraphs)
    else:
        batch = plain.documents_as_batch(
            block, bounds, lines, format=format, conventions=conventions, paragraphs=paragraphs
        )
    if field_count > 1:
        assert batch.text.raw is not None
        starts = distinct(batch.text.raw.word_bounds[::field_count])
        batch.text = batch.text._replace(document_starts=starts)
    return batch, visible
