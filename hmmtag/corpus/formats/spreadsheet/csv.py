"""Write the table as comma-separated values."""

from functools import partial

from hmmtag.corpus.formats.spreadsheet import span_table

opening = partial(span_table.header, separator=",")
write = partial(span_table.rows, separator=",")
