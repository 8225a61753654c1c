"""Decide whether `tag` may write over its input: only if the output keeps all but the old tags."""

import re
import warnings

from hmmtag.cli.overwriting import refusal
from hmmtag.corpus.detect import open_file
from hmmtag.corpus.formats.base import OpenFile
from hmmtag.corpus.io.files import ending_of
from hmmtag.corpus.io.pairs import partner_of
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.records.header import suggest_column
from hmmtag.corpus.records.read_records import holds_json
from hmmtag.errors import OptionError

_HOLD_ONLY_WORDS = ("text", "tokens", "slash")
_KEEP_EVERY_WORD = ("slash", "columns", "conllu", "jsonl")
# Such a file has a structure, which is lost if its lines are tagged as prose.
_STRUCTURED_ENDINGS = r"\.([ct]sv|jsonl?|ndjson|html?|xml|eml)"
_REPLACES_DOCUMENTS = "the output would replace its documents"


def format_in_place(
    path: str, to: str | None, reading: ReadOptions, *, has_text_column: bool
) -> str | None:
    """Return the format in which to write over the input `path`, or fail if some would be lost."""
    if reading.max_sentences is not None:
        raise refusal(path, "--max-sentences would cut the input short")
    if partner_of(path, ".txt", ".ann"):
        raise refusal(path, "the output would replace the text that a brat .ann file points into")
    with warnings.catch_warnings(action="ignore"):  # They come again when the file is read.
        if has_text_column:
            if to == "jsonl" or (to is None and holds_json(path, reading)):
                return "jsonl"
            raise refusal(path, _REPLACES_DOCUMENTS)
        file = open_file(path, reading, "words")
    if to is not None and to not in _KEEP_EVERY_WORD:
        raise refusal(path, _REPLACES_DOCUMENTS)
    if file.format in _HOLD_ONLY_WORDS:
        if _has_structure(file):
            hint = "write to another name. To tag one field of each record, add --text-column."
            raise OptionError(_REPLACES_DOCUMENTS, hint, path)
    elif file.format not in _KEEP_EVERY_WORD or to not in (None, file.format):
        raise refusal(
            path, f"the output would replace this {file.format} file, and keep less of it"
        )
    return to


def _has_structure(file: OpenFile) -> bool:
    if not file.head:
        return False
    if re.fullmatch(_STRUCTURED_ENDINGS, ending_of(file.path)):
        return True
    if file.format == "slash":  # The Penn Treebank marks chunks and paragraphs in it.
        return any(line.startswith(("[ ", "=====")) for line in file.head)
    is_json = "".join(file.head[:3]).lstrip("[ \t").startswith("{")
    return is_json or suggest_column(file.head) is not None
