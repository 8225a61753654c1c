"""Check that the input has the other columns that a model reads beside the words."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.io.encodings import quote
from hmmtag.errors import CorpusError, warn
from hmmtag.text.text import Text

_FORMATS_WITH_COLUMNS = ("columns", "conllu", "jsonl", "layers", "lists")
HOW_TO_ADD = (
    "give a table that has it beside each word; `tag --to columns` with another model makes one."
)
_CHECKED_TOKENS = 300


def missing_column(name: str, why: str, path: str, hint: str = HOW_TO_ADD) -> CorpusError:
    return CorpusError(f"the model reads the feature column {quote(name)}, but {why}", hint, path)


def taken_column(name: str, holds: str, path: str) -> CorpusError:
    """The error for a feature column that `holds` the "words" or the "tags"."""
    flag = "--word-column" if holds == "words" else "--column"
    hint = f"a feature column must be a third one: add it to the file, or check {flag}."
    return missing_column(name, f"here that holds the {holds}", path, hint)


def check_has_columns(format: str, names: Iterable[str], path: str) -> None:
    if format not in _FORMATS_WITH_COLUMNS:
        for name in names:
            raise missing_column(name, f"this file reads as {format}, without columns", path)


def check_lengths(columns: Mapping[str, list[str]], words: list[str], path: str, line: int) -> None:
    for name, cells in columns.items():
        if len(cells) != len(words):
            message = f"found {len(words)} words and {len(cells)} items under {quote(name)}"
            raise CorpusError(message, "give every word one.", path, line)


def require_columns(text: Text, names: Iterable[str]) -> None:
    for name in names:
        if name not in text.columns:
            hint = (
                f"{HOW_TO_ADD} In Python, use hmmtag.read(path, feature_columns={list(names)}) "
                f"or hmmtag.Sentence(words, columns={{{name!r}: cells}})."
            )
            message = f"the model reads the feature column {quote(name)}, but these words lack it"
            raise CorpusError(message, hint)


def with_first_cells_checked(
    batches: Iterator[Batch], columns: Mapping[str, Sequence[str]], path: str, warned: set[str]
) -> Iterator[Batch]:
    """A number may point at anything in another file, so compare its cells with the usual ones."""
    for batch in batches:
        if batch.token_count:
            for name, usual in columns.items():
                cells = batch.text.columns[name].flat()[:_CHECKED_TOKENS]
                _check_cells(name, cells, set(usual), path, warned)
        yield batch
        if batch.token_count:
            break
    yield from batches


def _check_cells(name: str, cells: list[str], usual: set[str], path: str, warned: set[str]) -> None:
    strange = [cell for cell in cells if cell not in usual]
    if not usual or 2 * len(strange) <= len(cells):
        return
    if set(cells) <= {"", "_"}:
        raise missing_column(name, "here that is empty", path)
    if "feature columns" not in warned:
        warned.add("feature columns")
        found = quote(" ".join(list(dict.fromkeys(strange))[:5]))
        learnt = quote(" ".join(sorted(filter(str.isalnum, usual))[:5] or sorted(usual)[:5]))
        warn(
            f"{path}: the feature column {quote(name)} holds values like {found}, "
            f"but the model learnt from values like {learnt}; check the order of the columns"
        )
