"""One sentence of a corpus, and where it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Source:
    """How a file was read. All its sentences share one."""

    path: str
    format: str
    column: str | None = None  # as a model should remember it: "xpos", "ner", "3"...
    tag_map: Mapping[str, str] | None = None


@dataclass(slots=True)
class Sentence:
    """Words and their tags. `tags` is None where the input has none."""

    words: list[str]
    tags: list[str] | None = None
    source: Source | None = field(default=None, repr=False, compare=False)
    lines: Sequence[int] = field(default=(), repr=False, compare=False)  # of each word, from 1
