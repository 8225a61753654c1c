"""Penn Treebank trees, of which only the leaves are kept."""

import re
from collections.abc import Iterator

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.base import (
    Claim,
    OpenFile,
    Reading,
    read_only_column,
)
from hmmtag.corpus.formats.builder import BatchBuilder
from hmmtag.corpus.formats.slash.read_slash import unescape
from hmmtag.corpus.io.encodings import BLANK, quote
from hmmtag.corpus.options import Purpose, ReadOptions, needs_tags
from hmmtag.errors import CorpusError
from hmmtag.support import limits
from hmmtag.tags.tagsets import first_choice

_BETWEEN_TREES = ("*x*", "#", "%", ";", "<")  # banners, comments and markup
_ITEM = re.compile(r"[()]|[^()\s\x1a]+", re.ASCII)
_ROOT = re.compile(r"\( ?[^\s()]*")
_OPENING = r"(?>\(\s*+(?>[^\s()a-z][^\s()]*+\s*+)?+)"


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    return Claim.CERTAIN if _looks_like(head, any_labels=needs_tags(purpose)) else Claim.NONE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    return read_only_column(_Parser(file).batches(), file, options, purpose, "xpos")


def _looks_like(head: list[str], *, any_labels: bool) -> bool:
    """Say whether the first lines lead down to a leaf. A remark in brackets does not."""
    start = _start(head)
    if not start.startswith("(") or re.match(r"\([/_]\S", start):  # The second is word/TAG.
        return False
    if start.startswith("(((("):  # Only a root has no label.
        return False
    opening = r"(?>\(\s*+[^\s()]*+\s*+)" if any_labels else _OPENING
    word = r"[^\s()]*+" if any_labels else r"(?:(?<=\s)[^\s()]++|(?<=\())"  # "(c)" is no leaf.
    is_nested = re.match(rf"{opening}{{2,}}+(?:{word}\s*+\)|$)", start, re.ASCII)
    return bool(is_nested or (any_labels and re.match(r"\([A-Z]+ [^\s()]+\)\s*(?:\(|$)", start)))


def is_unfinished(head: list[str]) -> bool:
    return bool(re.fullmatch(f"{_OPENING}+", _start(head)))


class _Parser:
    def __init__(self, file: OpenFile) -> None:
        self.file = file
        self.builder = BatchBuilder(file.bad_lines)
        self.depth = 0
        self.first_line = 0  # of the open tree
        self.atoms: list[str] = []  # since the last bracket
        self.opened = False  # whether that was an opening one

    def batches(self) -> Iterator[Batch]:
        builder = self.builder
        is_skipping = False  # the rest of a broken tree
        root = None  # how the file's first tree starts
        for block in self.file.blocks:
            for number, line in enumerate(block.lines(), block.line):
                if not self.depth and line.lstrip(BLANK).startswith(_BETWEEN_TREES):
                    continue
                if self.file.bad_lines.skip and (start := _ROOT.match(line)):
                    # A line that starts as the first tree did is where reading can go on.
                    root = root or start[0].replace(" ", "")
                    if start[0].replace(" ", "") == root or is_skipping:
                        if self.depth:
                            self._abandon(_unclosed(self.file.path, self.first_line), number - 1)
                        is_skipping = False
                if is_skipping:
                    continue
                try:
                    self._read_line(line, number)
                except CorpusError as error:
                    self._abandon(error, number)
                    is_skipping = True
            yield builder.take()
        if self.depth:
            self._abandon(_unclosed(self.file.path, self.first_line), builder.last_line)
        yield builder.finish()

    def _abandon(self, error: CorpusError, number: int) -> None:
        self.builder.reject(error)
        self.builder.end_sentence(number)
        self.depth, self.atoms, self.opened = 0, [], False

    def _read_line(self, line: str, number: int) -> None:
        builder, path = self.builder, self.file.path
        depth, atoms, opened = self.depth, self.atoms, self.opened
        for item in _ITEM.findall(line):
            if item == "(":
                words = atoms[1:] if opened else atoms  # A label follows an opening bracket.
                if words:
                    raise _untagged(words, path, number)
                if opened and not atoms and depth > 2:  # Only a root has no label.
                    raise _unclosed(path, self.first_line)
                if not depth:
                    builder.end_sentence(number)
                    self.first_line = number
                depth += 1
                if depth > limits.MAX_TREE_DEPTH:
                    message = f"the tree depth is over the limit of {limits.MAX_TREE_DEPTH:,}"
                    raise CorpusError(message, "check its brackets.", path, self.first_line)
                atoms, opened = [], True
            elif not depth:
                message = f"found {quote(item)} outside any tree"
                raise CorpusError(message, "check the brackets before it.", path, number)
            elif item != ")":
                atoms.append(item)
            else:
                if atoms and not (opened and len(atoms) == 2):
                    raise _untagged(atoms, path, number)
                if atoms and atoms[0] != "-NONE-":
                    builder.words.append(unescape(atoms[1]))
                    builder.tags.append(first_choice(atoms[0]))
                    builder.lines.append(number)
                depth -= 1
                atoms, opened = [], False
        if not depth:
            builder.end_sentence(number)
        self.depth, self.atoms, self.opened = depth, atoms, opened


def _start(head: list[str]) -> str:
    lines = (line.strip(BLANK) for line in head[:200])
    return " ".join(line for line in lines if line and not line.startswith(_BETWEEN_TREES))[:2000]


def _untagged(atoms: list[str], path: str, line: int) -> CorpusError:
    hint = "each word needs brackets and a tag of its own, as in the Treebank's .mrg files."
    return CorpusError(f"expected (TAG word), found {quote(' '.join(atoms))}", hint, path, line)


def _unclosed(path: str, line: int) -> CorpusError:
    return CorpusError("this tree never closes", "add the missing brackets.", path, line)
