"""What a user may say about how to read a corpus."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Literal, TypeAlias

from hmmtag.corpus.formats import TABLE
from hmmtag.errors import OptionError

if TYPE_CHECKING:
    from hmmtag.tokenizer.conventions import Conventions

FORMATS = tuple(name for name, format in TABLE.items() if format.reader)
OUTPUT_FORMATS = tuple(name for name, format in TABLE.items() if format.writer)
UNTAGGED_FORMATS = ("text", "tokens", "chars", "fasta")

PathLike: TypeAlias = str | os.PathLike[str]
Sources: TypeAlias = PathLike | Iterable[PathLike]
ColumnList: TypeAlias = str | int | Iterable[str | int]
# What a file is read for: its tags, its tags if it has any, its words, or a tagger's answers.
Purpose: TypeAlias = Literal["gold", "any", "words", "predicted"]


@dataclass(frozen=True, kw_only=True, repr=False)
class ReadOptions:
    """An option that does not fit a file is an error.

    The defaults are what a model remembers. They give way, silently, where they do not fit.
    """

    format: str | None = None
    encoding: str | None = None
    column: str | int | None = None
    word_column: str | int | None = None
    predicted_column: str | None = None  # of a tagger's output; the others describe the gold
    tag_map: PathLike | Mapping[str, str] | None = None
    max_sentences: int | None = None
    max_length: int | None = None
    paragraphs: bool = False
    default_column: str | None = None
    default_tag_map: Mapping[str, str] | None = None
    default_word_column: str | None = None
    model_tags: Sequence[str] = ()  # They say which column is the model's, if it remembers none.
    # Other columns to read beside the words, each with any values that a model expects there.
    feature_columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    skip_bad: bool = False
    verbatim: bool = False  # whether each batch of `tag` keeps its input exactly as it came
    conventions: "Conventions | None" = None  # by which the model splits raw text

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            raise OptionError(f"unknown format {self.format!r}", f"use {', '.join(FORMATS)}.")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                hint = "use a name such as utf-8, utf-16, cp1252 or shift_jis."
                raise OptionError(f"unknown encoding {self.encoding!r}", hint) from None
        for column in map(column_name, (self.column, self.word_column, self.predicted_column)):
            if column is not None and (not column.strip("0") or column.startswith("-")):
                raise OptionError(f"there is no column {column!r}", "columns count from 1.")
        if self.max_sentences is not None and self.max_sentences < 0:
            raise OptionError("--max-sentences cannot be negative")
        if self.max_length is not None and self.max_length < 1:
            raise OptionError("--max-length must be at least 1")


def needs_tags(purpose: Purpose) -> bool:
    return purpose in ("gold", "predicted")


def column_name(column: str | int | None) -> str | None:
    return None if column is None else str(column).strip().lower()


def feature_column_names(columns: ColumnList | None) -> tuple[str, ...]:
    """Return the names in a list of columns, or in a string with commas between them."""
    if columns is None:
        return ()
    listed = columns.split(",") if isinstance(columns, str) else columns
    names = [
        column_name(column) if isinstance(column, str | Integral) else None
        for column in (listed if isinstance(listed, Iterable) else [listed])
    ]
    if not all(name and name.strip("0") and not name.startswith("-") for name in names):
        hint = "give names, or numbers from 1, such as 2 or lemma,upos."
        raise OptionError(f"the feature columns cannot be {columns!r:.60}", hint)
    return tuple(dict.fromkeys(filter(None, names)))


def column_index(name: str) -> int | None:
    """Return the position, from 0, of a column that is given by number."""
    return int(name) - 1 if name.isdecimal() and len(name) < 10 else None
