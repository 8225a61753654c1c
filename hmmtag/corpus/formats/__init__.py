"""The table of formats. To add one, write its module and give it a line here.

A format has up to three parts, each a module that is imported only when it is needed:

- A reader has `detect(head, options, purpose)` and `read(file, options, purpose)`; see base.py.
- A writer has `write(batch, tagging, kind)`, and gives pieces of output; see corpus/writer.py.
  It may also have `opening(first batch or None, confidence)` and `closing()`, called once,
  and `assembled(pieces)`, through which all of its output passes in order.
- A rewriter's `write` takes the same, and returns the bytes of the input with the tags put in.

One module may play several parts. A format that is only written needs no reader.
"""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple


class Format(NamedTuple):
    reader: str | None = None
    writer: str | None = None
    rewriter: str | None = None


# Where two formats make equal claims to a file, the earlier one gets it.
TABLE = {
    "spans": Format("spans.read_spans"),
    "jsonl": Format("jsonl.read_jsonl", "jsonl.write_jsonl"),
    "brat": Format("spans.brat"),
    "webanno": Format("webanno"),
    "fasta": Format("fasta"),
    "conllu": Format("conllu.read_conllu", "conllu.write_conllu", "conllu.rewrite_conllu"),
    "lists": Format("lists"),
    "layers": Format("layers"),
    "slash": Format("slash.read_slash", "slash.write_slash"),
    "trees": Format("trees"),
    "columns": Format("columns.read_columns", "columns.write_columns", "columns.rewrite_columns"),
    "tokens": Format("plain"),
    "text": Format("plain"),
    "chars": Format("plain"),
    "tsv": Format(writer="spreadsheet.tsv"),
    "csv": Format(writer="spreadsheet.csv"),
    "segments": Format(writer="segments"),
    "html": Format("markup.read_html", "page"),
    "redacted": Format(writer="redacted"),
    "doccano": Format(writer="suggestions.doccano"),
    "label-studio": Format(writer="suggestions.label_studio"),
    "prodigy": Format(writer="suggestions.prodigy"),
}
# These are what annotation tools import.
SUGGESTIONS = ("doccano", "label-studio", "prodigy")


def load(module: str | None) -> ModuleType:
    """Import a module that the table names."""
    return import_module(f"{__name__}.{module}")
