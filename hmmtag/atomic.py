"""Write a file so that a failure, at any moment, leaves the old one whole."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from hmmtag.errors import OutputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a temporary file that takes the place of `path` if the block ends well.

    A device, a pipe or a descriptor such as /dev/stdout is written directly.
    """
    name = os.fspath(path)
    try:
        if name == "-" or _is_stream(name):
            with _open_stream(name) as file:
                yield file
            return
        target = os.path.realpath(name)  # A link keeps pointing at the new file.
        temporary = _temporary_beside(target)
        try:
            with open(temporary, "xb") as file:
                with suppress(FileNotFoundError):
                    os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(temporary, target)
        finally:
            with suppress(OSError):
                os.unlink(temporary)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _failure(name, error) from None


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, before long work, if `replacing` could not begin."""
    name = os.fspath(path)
    try:
        if name != "-" and not _is_stream(name):
            temporary = _temporary_beside(os.path.realpath(name))
            open(temporary, "xb").close()
            os.unlink(temporary)
    except OSError as error:
        raise _failure(name, error) from None


def _temporary_beside(target: str) -> str:
    if os.path.isdir(target):
        raise IsADirectoryError(0, "it is a folder")
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise PermissionError(0, "it is read-only")
    return os.path.join(os.path.dirname(target), f".hmmtag-{os.urandom(6).hex()}.tmp")


def _descriptor(name: str) -> int | None:
    folder, base = os.path.split(os.path.abspath(name))
    if folder in ("/dev/fd", "/proc/self/fd") and base.isdecimal():
        return int(base)
    return 1 if name == "-" else {"stdout": 1, "stderr": 2}.get(base) if folder == "/dev" else None


def _is_stream(name: str) -> bool:
    is_special = os.path.exists(name) and not (os.path.isfile(name) or os.path.isdir(name))
    return is_special or _descriptor(name) is not None


def _open_stream(name: str) -> BinaryIO:
    # Opening /dev/stdout anew would truncate a file that the shell has opened for appending.
    descriptor = _descriptor(name)
    return open(name, "wb") if descriptor is None else open(descriptor, "wb", closefd=False)


def _failure(name: str, error: OSError) -> OutputError:
    if isinstance(error, FileNotFoundError):
        return OutputError("cannot write: its folder does not exist", "create the folder.", name)
    hint = "name a file that you may write, on a disk with room. Any earlier file is unchanged."
    shown = "standard output" if name == "-" else name
    return OutputError(f"cannot write: {error.strerror or error}", hint, shown)
