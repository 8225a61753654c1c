"""Word clusters: the classes of words that behave alike, and the files that hold them."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import TypeAlias

import numpy as np

import hmmtag
from hmmtag.archive import Archive, open_archive, write_archive
from hmmtag.errors import ModelError
from hmmtag.support.arrays import Array, IntArray
from hmmtag.support.limits import MAX_MODEL_BYTES

MAX_LEVELS = 8
MAX_CLASSES = 2**16 - 1  # at one level
BUNDLED_CLUSTERS = "en"
FILE_VERSION = 1
# The levels of a Brown-cluster file are these prefixes of each path. None is the whole path.
BROWN_PREFIXES = (6, 8, 12, None)

_HINT = (
    "give a file from `hmmtag cluster`, a Brown-cluster `paths` file, or the name en. "
    "`hmmtag cluster --vectors` makes one from word vectors."
)
_DAMAGE_HINT = "copy the file again, or make it again with `hmmtag cluster`."


def cluster_form(word: str) -> str:
    """Return a word as clusters list it: in NFC, with its case kept and every digit as 0."""
    if not word.isascii():
        from unicodedata import normalize

        word = normalize("NFC", word)
    return word if word.isalpha() else re.sub(r"\d", "0", word)


@dataclass(frozen=True, eq=False, repr=False)
class Clusters:
    """Each listed word's class at several levels. `hmmtag.cluster` learns them."""

    words: list[str]  # as `cluster_form` gives them; none holds a line feed
    classes: IntArray  # uint16 [words, levels], coarsest level first; 0 is for no class

    def __repr__(self) -> str:
        return f"<Clusters of {len(self.words):,} words at {self.classes.shape[1]} levels>"

    def classes_of(self, words: Sequence[str]) -> IntArray:
        """Return the classes of some words, as [words, levels]. An unlisted word gets zeros."""
        rows = {word: row for row, word in enumerate(self.words)}
        found = np.array([rows.get(cluster_form(word), -1) for word in words], np.int64)
        classes: IntArray = self.classes[found]
        classes[found < 0] = 0
        return classes

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .npz file for `train --clusters`."""
        from hmmtag.support.atomic import replacing

        text = "\n".join(self.words).encode(errors="surrogatepass")
        arrays: dict[str, Array] = {
            "clusters_version": np.array(FILE_VERSION, np.int64),
            "clusters.words": np.frombuffer(text, np.uint8),
            "clusters.classes": self.classes,
        }
        with replacing(path) as file:
            write_archive(file, arrays, dict.fromkeys(arrays, 9))


ClusterSource: TypeAlias = Clusters | str | os.PathLike[str]


def load_clusters(source: ClusterSource) -> Clusters:
    """Read a file from `cluster`, a Brown-cluster `paths` file, or the bundled clusters "en"."""
    if isinstance(source, Clusters):
        return source
    if not isinstance(source, str | os.PathLike):
        raise ModelError(f"expected word clusters or their file, found {source!r:.60}", _HINT)
    path = shown = os.fspath(source)
    if path == BUNDLED_CLUSTERS and not os.path.isfile(path):
        path = os.path.join(os.path.dirname(hmmtag.__file__), "bundled", "en-clusters.npz")
    try:
        with open(path, "rb") as file:
            data = file.read(2)
            if data == b"PK":
                return _read_archive(data + file.read(), shown)
            if not os.path.isfile(path):  # A pipe cannot be opened a second time.
                return _read_brown_paths(data + file.read(MAX_MODEL_BYTES), shown)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise ModelError(f"cannot read the clusters: {reason}", _HINT, shown) from None
    from hmmtag.corpus.io.files import read_chunks  # which also unpacks .gz, .bz2 and .xz

    return _read_brown_paths(b"".join(read_chunks(path, batched=True)), shown)


def _read_archive(data: bytes, path: str) -> Clusters:
    try:
        archive = open_archive(data, path)
        if "clusters_version" in archive:
            version = int(archive.numbers("clusters_version", "i8", 1, inf))
            if version <= FILE_VERSION:
                return _read_arrays(archive)
    except ModelError as error:
        message = error.message.replace("the model", "the cluster file")
        raise ModelError(message, _DAMAGE_HINT, path) from None
    if "clusters_version" in archive:
        raise ModelError("the clusters come from a newer hmmtag", "upgrade hmmtag.", path)
    if "format_version" in archive:
        raise ModelError("this is a model, not a file of word clusters", _HINT, path)
    raise ModelError("this archive holds no word clusters", _HINT, path)


def _read_arrays(archive: Archive) -> Clusters:
    try:
        text = archive.array("clusters.words", "u1", None).tobytes().decode(errors="surrogatepass")
    except UnicodeDecodeError:
        text = ""
    words = text.split("\n")
    is_sound = all(words) and len(set(words)) == len(words)
    archive.require(is_sound, "clusters.words", "is not a list of distinct words")
    classes = archive.indices("clusters.classes", "u2", MAX_CLASSES + 1, len(words), None)
    archive.require(1 <= classes.shape[1] <= MAX_LEVELS, "clusters.classes", "has the wrong shape")
    archive.require(classes.any(1).all(), "clusters.classes", "gives a word no class")
    return Clusters(words, classes)


def _read_brown_paths(data: bytes, path: str) -> Clusters:
    """Read lines of bits, word and count, which tabs separate. The count may be missing."""
    entries: dict[str, tuple[int, str]] = {}  # the count and the bits of each word
    line_format = re.compile(r"([01]+)\t([^\t]+)(?:\t([0-9]{1,18}))?")
    text = data.decode("utf-8-sig", errors="surrogateescape")
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        match = line_format.fullmatch(line.rstrip("\r\t "))
        if match is None:
            message = f"expected bits, a tab, a word, a tab and a count, found {line!r:.60}"
            raise ModelError(message, _HINT, path, number)
        if re.search("[\udc80-\udcff]", line):
            raise ModelError("this line is not UTF-8", "save the file as UTF-8.", path, number)
        word, count = cluster_form(match[2]), int(match[3] or 0)
        # "1984" and "2001" have one form, which takes the class of the commoner.
        if word not in entries or count > entries[word][0]:
            entries[word] = count, match[1]
    if not entries:
        raise ModelError("this file lists no word clusters", _HINT, path)

    levels: list[list[int]] = []
    for length in BROWN_PREFIXES:
        numbers: dict[str, int] = {}
        prefixes = (bits[:length] for _, bits in entries.values())
        level = [numbers.setdefault(prefix, len(numbers) + 1) for prefix in prefixes]
        if len(numbers) > MAX_CLASSES:
            message = f"more than the limit of {MAX_CLASSES:,} word classes"
            raise ModelError(message, "cluster the words into fewer classes.", path)
        if level not in levels:  # Short paths give the same classes at several lengths.
            levels.append(level)
    return Clusters(list(entries), np.array(levels, np.uint16).T.copy())
