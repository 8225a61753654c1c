"""One sentence of a corpus, and where it came from."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias, TypeVar

from hmmtag import compat
from hmmtag.errors import CorpusError

Item = TypeVar("Item")


@dataclass(frozen=True)
class Source:
    """How a file was read. All its sentences share one."""

    path: str
    format: str
    column: str | None = None  # as a model should remember it: "xpos", "ner", "3"...
    tag_map: Mapping[str, str] | None = None
    word_column: str | None = None  # if it was given by name

    __setstate__ = compat.restore_source


class Multiword(NamedTuple):
    """A token that stands for several words, as French "du" does for "de le"."""

    start: int
    end: int  # exclusive
    form: str


class Spacing(NamedTuple):
    """How the words stood in the text that the corpus was made from."""

    no_space_after: bytes  # 1 or 0 for each word; 1 inside a multiword token
    multiwords: Sequence[Multiword]


class Passage(NamedTuple):
    """Where a sentence stands in an annotated text. The passages of a text cover all of it."""

    text: str  # the whole of it
    start: int
    end: int
    words: tuple[str, ...]  # as they were read
    word_starts: Sequence[int]
    word_ends: Sequence[int]


@dataclass(slots=True)
class Sentence:
    """Words and their tags. `tags` is None where the input has none."""

    words: list[str]
    tags: list[str] | None = None
    source: Source | None = field(default=None, repr=False, compare=False)
    lines: Sequence[int] = field(default=(), repr=False, compare=False)  # of each word, from 1
    spacing: Spacing | None = field(default=None, repr=False, compare=False)
    starts_document: bool = field(default=False, repr=False, compare=False)
    columns: Mapping[str, Sequence[str]] | None = field(default=None, repr=False, compare=False)
    passage: Passage | None = field(default=None, repr=False, compare=False)

    __setstate__ = compat.restore_sentence


Tagged: TypeAlias = Iterable[
    Sentence | Sequence[tuple[str, str]] | tuple[str, Mapping[str, Any]] | Mapping[str, Any]
]


def place_of(sentence: Sentence, position: int) -> tuple[str | None, int | None]:
    """Return the file and line of a word, where known. Past the end, those of the last word."""
    lines = sentence.lines
    line = int(lines[min(position, len(lines) - 1)]) if len(lines) else None
    return sentence.source.path if sentence.source else None, line


def sentences_in(items: Iterable[Item]) -> Iterator[Item]:
    """Iterate over an argument that should hold sentences, and not be a path or raw text."""
    if not (isinstance(items, str) and items):
        with suppress(TypeError):
            return iter(items)
    hint = "give a list of sentences, or hmmtag.read(path); hmmtag.tokenize splits raw text."
    raise CorpusError(f"expected sentences, found {items!r:.60}", hint)


def as_tagged(item: object) -> Sentence:
    """Return a tagged Sentence, given one or a list of (word, tag) pairs."""
    if isinstance(item, Sentence):
        if item.tags is not None and len(item.tags) == len(item.words):
            return item
        hint = "give a tagged corpus; `em` learns from untagged text."
        raise CorpusError("expected a tag for every word", hint, *place_of(item, 0))
    pairs: list[Any] = list(item) if isinstance(item, Iterable) else [item]
    for pair in pairs:
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        if not (is_pair and isinstance(pair[0], str) and isinstance(pair[1], str)):
            hint = "give a list of sentences, each a list of pairs, or hmmtag.read(path)."
            raise CorpusError(f"expected a (word, tag) pair of strings, found {pair!r:.60}", hint)
    return Sentence([word for word, _ in pairs], [tag for _, tag in pairs])


def words_of(item: object) -> list[str]:
    """Return the words of a Sentence, a list of words, or the row of a data set."""
    if isinstance(item, Sentence):
        return item.words
    if not isinstance(item, list) and isinstance(item, Mapping):  # The first test is far quicker.
        item = _words_in_row(item)
    if isinstance(item, Iterable) and not isinstance(item, str):
        words = list(item)
        if all(issubclass(kind, str) for kind in set(map(type, words))):
            return words
    hint = "give each sentence as a list of strings; hmmtag.tokenize splits raw text."
    raise CorpusError(f"expected a list of words, found {item!r:.60}", hint)


def _words_in_row(row: Mapping[Any, Any]) -> object:
    from hmmtag.corpus.record_shapes import WORD_KEYS, lists_in

    keys = lists_in(row)
    for name in WORD_KEYS:
        if name in keys:
            return row[keys[name]]
    hint = 'put a list of them under "words" or "tokens"; annotate takes raw text.'
    raise CorpusError(f"expected a row with words, found {row!r:.60}", hint)


def in_batches(
    items: Iterable[Item], size: int, length: Callable[[Item], int]
) -> Iterator[list[Item]]:
    """Group sentences into lists of about `size` tokens."""
    batch, tokens = [], 0
    for item in items:
        batch.append(item)
        tokens += length(item)
        if tokens >= size:
            yield batch
            batch, tokens = [], 0
    if batch:
        yield batch
