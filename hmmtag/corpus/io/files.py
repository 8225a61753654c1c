"""From paths to bytes: folders, standard input, pipes and compression."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import chain
from typing import IO, Any, cast

from hmmtag.corpus.options import Sources
from hmmtag.errors import CorpusError, warn

BATCH_BYTES = 2**20
_CACHED_BYTES = 2**16  # Reading sentences is twice as fast in pieces that stay in the cache.
STDIN = "-"
PACKED_ENDINGS = (".gz", ".bz2", ".xz")

_MAGIC_BYTES = 10
_NOTES = (
    r"(?i)[\d_]*(?:read[-_]?me|licen[cs]e|copying|changelog|contributing)(?:[-_.].*)?"
    r"|(?-i:CONTENTS|AUTHORS|NOTICE|CITATION|MANIFEST)(?:\.\w+)?|Thumbs\.db|desktop\.ini"
)
_ZIP = b"PK\x03\x04"
_UNREADABLE = {
    _ZIP: ("a zip archive or an Office file", "unpack it, or save it as CSV or text."),
    b"\xd0\xcf\x11\xe0": ("an Office file", "save it as CSV or text."),
    b"\x28\xb5\x2f\xfd": ("compressed with zstd", "pipe it in: zstdcat FILE | hmmtag ... -"),
    b"%PDF-": ("a PDF file", "extract its text first."),
    b"PAR1\x15": ("a Parquet file", "export it as JSON Lines."),
}


class NotTextError(CorpusError):
    """A file is an archive, a picture or the like."""


def paths_of(sources: Sources) -> list[str]:
    """Return the paths that an argument gives, be it one or many."""
    is_many = isinstance(sources, Iterable) and not isinstance(sources, str | bytes)
    paths = []
    for source in cast(Iterable[object], sources if is_many else [sources]):
        if not isinstance(source, str | os.PathLike):
            hint = 'give a file, a folder, "-" for standard input, or a list of those.'
            raise CorpusError(f"expected a path, found {source!r:.60}", hint)
        paths.append(os.fspath(source))
    return paths


def list_files(sources: Sources) -> list[str]:
    """Return the files that `sources` name. A missing one is reported before any is read."""
    paths: list[str] = []
    for path in paths_of(sources):
        try:
            is_folder = path != STDIN and stat.S_ISDIR(os.stat(path).st_mode)
            paths += _list_folder(path) if is_folder else [path]
        except (OSError, ValueError) as error:
            raise _cannot_read(getattr(error, "filename", path), error) from None
    return paths


def display_name(path: str) -> str:
    return "<stdin>" if path == STDIN else path


def name_some(paths: list[str]) -> str:
    """List the first few paths, for a message."""
    more = f" and {len(paths) - 5} more" if paths[5:] else ""
    return ", ".join(paths[:5]) + more


def ending_of(path: str) -> str:
    """Return the ending of a name in lower case, without that of compression: a.CSV.gz has .csv."""
    stem, ending = os.path.splitext(path.lower())
    return os.path.splitext(stem)[1] if ending in PACKED_ENDINGS else ending


def file_behind(stream: IO[Any] | None) -> os.stat_result | None:
    """Return the status of the regular file that a stream is redirected to or from, if any."""
    try:
        status = os.fstat(stream.fileno()) if stream else None
    except (OSError, ValueError, AttributeError):  # It is in memory, or closed.
        return None
    return status if status and stat.S_ISREG(status.st_mode) else None


def is_live(path: str) -> bool:
    """Say whether reading may have to wait for a writer, as on a pipe or a terminal."""
    try:
        return not stat.S_ISREG(os.stat(sys.stdin.fileno() if path == STDIN else path).st_mode)
    except (OSError, ValueError, AttributeError):  # Standard input is in memory, or closed.
        return False


def read_chunks(path: str, *, batched: bool) -> Iterator[bytes]:
    """Yield a file's bytes, decompressed, in pieces of about BATCH_BYTES if `batched`."""
    most = BATCH_BYTES if batched else min(BATCH_BYTES, _CACHED_BYTES)
    name = display_name(path)
    try:
        with nullcontext(_stdin()) if path == STDIN else open(path, "rb") as file:
            chunks = _arrivals(file, most) if is_live(path) else iter(lambda: file.read(most), b"")
            yield from _unpacked(chunks, name, most)
    except OSError as error:
        raise _cannot_read(name, error) from None


def _list_folder(folder: str) -> list[str]:
    paths: list[str] = []
    notes: list[str] = []
    output = file_behind(sys.stdout)
    for path in _walk(folder, frozenset()):
        if output and not output.st_size and _is_same_file(path, output):
            continue  # The shell has just made it for the output, which must not be read again.
        (notes if re.fullmatch(_NOTES, os.path.basename(path)) else paths).append(path)
    # Logs beside a corpus are notes too. A folder of nothing but logs is meant to be read.
    logs = {path for path in paths if path.lower().endswith(".log")}
    if len(logs) < len(paths):
        notes += sorted(logs)
        paths = [path for path in paths if path not in logs]
    if notes:
        warn(f"skipped {name_some(notes)}; to read such a file, name it")
    return paths


def _is_same_file(path: str, status: os.stat_result) -> bool:
    return os.path.isfile(path) and os.path.samestat(os.stat(path), status)


def _walk(folder: str, parents: frozenset[str]) -> Iterator[str]:
    real = os.path.realpath(folder)
    if real in parents:  # A link back up the tree.
        return
    for name in sorted(os.listdir(folder)):
        if not name.startswith(".") and name != "__MACOSX":
            path = os.path.join(folder, name)
            yield from _walk(path, parents | {real}) if os.path.isdir(path) else [path]


def _cannot_read(path: str, error: Exception) -> CorpusError:
    if isinstance(error, FileNotFoundError):
        return CorpusError("no such file or folder", "check the path.", path)
    return CorpusError(f"cannot be read: {getattr(error, 'strerror', None) or error}", "", path)


def _stdin() -> io.BufferedIOBase:
    if sys.stdin is None:
        raise OSError("standard input is closed")
    if hasattr(sys.stdin, "buffer"):
        return cast(io.BufferedIOBase, sys.stdin.buffer)
    return io.BytesIO(sys.stdin.read().encode(errors="replace"))  # A notebook's, or a test's.


def _arrivals(pipe: io.BufferedIOBase, most: int) -> Iterator[bytes]:
    """Yield what has arrived whenever the writer pauses, or a batch is full."""
    import select

    def has_more(seconds: float | None) -> bool:
        try:
            return bool(select.select([pipe], [], [], seconds)[0])
        except (OSError, ValueError):  # Windows cannot poll a pipe.
            return False

    parts: list[bytes] = []
    size = 0
    while True:
        part = pipe.read1(most - size)
        if not part and sys.platform != "win32" and not os.get_blocking(pipe.fileno()):
            has_more(None)  # A parent left the pipe non-blocking: nothing yet is not the end.
            part = pipe.read1(most - size)
        parts.append(part)
        size += len(part)
        # A writer that sends whole buffers needs a moment to refill the pipe.
        if not part or size >= most or not has_more(0.005 if size >= 4096 else 0):
            if size:
                yield b"".join(parts)
            if not part:
                return
            parts, size = [], 0


def _unpacked(chunks: Iterator[bytes], name: str, most: int, layers: int = 3) -> Iterator[bytes]:
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= _MAGIC_BYTES or start.endswith((b"\n", b"\r", b"\n\0")):
            break
    if start.startswith(_ZIP) and layers:
        from hmmtag.corpus.io.zipped import unzipped

        if contents := unzipped(b"".join([start, *chunks]), name, most):
            return contents
    for magic, (kind, hint) in _UNREADABLE.items():
        if start.startswith(magic):
            raise NotTextError(f"this is {kind}, not text", hint, name)
    whole = chain([start], chunks)
    module = _compression(start) if layers else None
    if module is None:
        return whole
    return _unpacked(_decompress(module, whole, name, most), name, most, layers - 1)


def _compression(start: bytes) -> str | None:
    if start.startswith(b"\x1f\x8b"):
        return "gzip"
    if start.startswith(b"BZh") and start[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        return "bz2"
    return "lzma" if start.startswith(b"\xfd7zXZ\0") else None


def _decompress(module_name: str, chunks: Iterable[bytes], name: str, most: int) -> Iterator[bytes]:
    import importlib
    import zlib

    module = importlib.import_module(module_name)
    try:
        with module.open(io.BufferedReader(_Joined(chunks))) as file:
            yield from iter(lambda: file.read(most), b"")
    except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
        message = f"the compressed data is damaged or cut short ({error})"
        raise CorpusError(message, "fetch or pack the file again.", name) from None


class _Joined(io.RawIOBase):
    """Chunks as a file, since a pipe cannot be rewound once its first bytes are seen."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = iter(chunks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        return size
