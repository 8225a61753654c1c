"""Stream word vectors in the text format of word2vec, GloVe and fastText.

Each line has a word and its numbers. A first line may give the numbers of words and of dimensions.
"""

import os
import re
import zipfile
import zlib
from collections.abc import Container, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from hmmtag.clusters.cluster_file import cluster_form
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.io.files import display_name, read_chunks
from hmmtag.errors import CorpusError, several, warn
from hmmtag.support.arrays import FloatArray
from hmmtag.support.limits import MAX_LINE_LENGTH

_BLOCK_NUMBERS = 500_000  # that are parsed together
_LARGEST = 1e15  # The squares of larger numbers would overflow.
_LAYOUT = "give a text file with a word and its numbers on each line, as in .vec and GloVe files."
_BINARY = "convert it to text, for example with gensim's save_word2vec_format, or get the .vec."


class Vectors(NamedTuple):
    words: list[str]  # as `cluster_form` gives them
    rows: FloatArray  # float32


class _Line(NamedTuple):
    number: int
    word: str
    numbers: bytes


def read_vectors(path: str, max_words: int, also: Container[str] = ()) -> Iterator[Vectors]:
    """Yield the vectors of the first `max_words` words, and of any later ones that are in `also`.

    No block is empty. Of words that have one form, such as 1984 and 2001, the first counts.
    """
    name = display_name(path)
    lines, width, promised = _below_header(path, name)
    listed: set[str] = set()
    block: list[_Line] = []
    count = undecodable = 0
    for number, line in lines:
        count += 1
        spelling, numbers = _split(line, width, name, number)
        try:
            word = cluster_form(spelling.decode())
        except UnicodeDecodeError:  # word2vec cuts long words short, even inside a character.
            undecodable += 1
            continue
        if word in listed or (len(listed) >= max_words and word not in also):
            continue
        listed.add(word)
        block.append(_Line(number, word, numbers))
        if len(block) * width >= _BLOCK_NUMBERS:
            yield _parsed(block, width, name)
            block = []
        if len(listed) >= max_words and not also:
            break
    else:
        if promised is not None and count < promised:
            warn(f"{name}: found {count:,} of the {promised:,} words that its first line promises")
    if undecodable:
        warn(f"{name}: left out {several(undecodable, 'word')} whose bytes are not UTF-8")
    if not listed:
        raise CorpusError("this file lists no word vectors", _LAYOUT, name)
    if block:
        yield _parsed(block, width, name)


def _below_header(path: str, name: str) -> tuple[Iterator[tuple[int, bytes]], int, int | None]:
    """Return the lines of vectors, their width, and any number of them that a header promises."""
    lines: Iterator[tuple[int, bytes]] = (pair for pair in _lines(path, name) if pair[1])
    number, first = next(lines, (0, b""))
    if header := re.fullmatch(rb"(\d{1,18})\s+(\d{1,9})", first):
        promised, width = int(header[1]), int(header[2])
    else:
        promised, width = None, len(first.split()) - 1
        lines = chain([(number, first)], lines)
    if not first or promised == 0:
        raise CorpusError("this file lists no word vectors", _LAYOUT, name)
    if width < 2:
        raise _bad_line(first, "a word and two numbers or more", name, number)
    return lines, width, promised


def _split(line: bytes, width: int, name: str, number: int) -> tuple[bytes, bytes]:
    """Return a line's word and its numbers."""
    word, _, numbers = line.partition(b" ")
    if numbers.count(b" ") == width - 1 and b"\t" not in word and word:
        return word, numbers
    # Tabs may stand for spaces, and a few of GloVe's words hold spaces.
    word, *cells = line.rsplit(None, width)
    has_extra_number = re.search(rb"\s-?\d+\.\d+(?:e-?\d+)?$", word[-40:])
    if len(cells) < width or has_extra_number:
        raise _bad_line(line, f"a word and {width} numbers", name, number)
    return word, b" ".join(cells)


def _parsed(block: list[_Line], width: int, name: str) -> Vectors:
    rows = _numbers_in(block, width)
    if rows is None:
        number, word, numbers = next(one for one in block if _numbers_in([one], width) is None)
        raise _bad_line(word.encode() + b" " + numbers, f"a word and {width} numbers", name, number)
    return Vectors([line.word for line in block], rows)


def _numbers_in(block: list[_Line], width: int) -> FloatArray | None:
    try:
        texts = [line.numbers.decode("ascii") for line in block]
        rows = np.loadtxt(texts, np.float64, comments=None, delimiter=" ", ndmin=2)
    except ValueError:
        return None
    is_sound = rows.shape == (len(block), width) and (np.abs(rows) < _LARGEST).all()  # NaN is not.
    return rows.astype(np.float32) if is_sound else None


def _bad_line(line: bytes, expected: str, name: str, number: int) -> CorpusError:
    if re.search(rb"[\x00-\x08\x0e-\x1f]", line):
        return CorpusError("these vectors are binary, not text", _BINARY, name, number)
    found = quote(line[:200].decode(errors="replace"))
    return CorpusError(f"expected {expected}, found {found}", _LAYOUT, name, number)


def _lines(path: str, name: str) -> Iterator[tuple[int, bytes]]:
    """Only a line feed ends a line, since published words hold every other character."""
    number, parts = 0, list[bytes]()
    for chunk in chain(_chunks(path, name), [b"\n"]):
        *ends, rest = chunk.split(b"\n")
        for end in ends:
            number += 1
            line, parts = b"".join([*parts, end]), []
            yield number, (line.removeprefix(b"\xef\xbb\xbf") if number == 1 else line).rstrip()
        parts.append(rest)
        if sum(map(len, parts)) > MAX_LINE_LENGTH:
            message = f"this line is longer than the limit of {MAX_LINE_LENGTH:,} characters"
            raise CorpusError(message, _LAYOUT, name, number + 1)


def _chunks(path: str, name: str) -> Iterator[bytes]:
    """fastText's vectors come in a zip that is too large to hold in memory."""
    if not (os.path.isfile(path) and zipfile.is_zipfile(path)):
        yield from read_chunks(path, batched=True)
        return
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.namelist() if not member.endswith("/")]
            if len(members) != 1:
                hint = "unpack it, and name the file of the vectors."
                raise CorpusError(f"this zip holds {several(len(members), 'file')}", hint, name)
            with archive.open(members[0]) as file:
                yield from iter(lambda: file.read(2**20), b"")
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError) as error:
        raise CorpusError(f"cannot unpack this zip: {error}", "fetch it again.", name) from None
