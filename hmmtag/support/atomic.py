"""Write a file so that a failure, at any moment, leaves the old one whole."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import BinaryIO

from hmmtag.errors import OutputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a temporary file that takes the place of `path` if the block ends well.

    A device, a pipe or a descriptor such as /dev/stdout is written directly.
    """
    name = os.fspath(path)
    try:
        if is_stream(name):
            with _open_stream(name) as file:
                yield file
                file.flush()
            return
        target = _target(name)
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
        if error.errno == errno.EINVAL and is_stream(name):  # a closed pipe, on Windows
            raise BrokenPipeError from None
        raise _failure(name, error) from None


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail now, before long work, if `replacing` could not begin."""
    name = os.fspath(path)
    try:
        if not is_stream(name):
            temporary = _temporary_beside(_target(name))
            open(temporary, "xb").close()
            os.unlink(temporary)
    except OSError as error:
        raise _failure(name, error) from None


def _target(name: str) -> str:
    target = os.path.realpath(name)  # A link keeps pointing at the new file.
    if not name:
        raise OSError(0, "the name is empty")
    if os.path.isdir(target) or not os.path.basename(name):
        raise IsADirectoryError(0, "it is a folder")
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise PermissionError(0, "it is read-only")
    return target


def _temporary_beside(target: str) -> str:
    return os.path.join(os.path.dirname(target), f".hmmtag-{os.urandom(6).hex()}.tmp")


def _descriptor(name: str) -> int | None:
    folder, base = os.path.split(os.path.abspath(name))
    if folder in ("/dev/fd", "/proc/self/fd") and base.isdecimal():
        return int(base)
    return 1 if name == "-" else {"stdout": 1, "stderr": 2}.get(base) if folder == "/dev" else None


def is_stream(name: str) -> bool:
    """Say whether this is written directly, not replaced."""
    is_special = os.path.exists(name) and not (os.path.isfile(name) or os.path.isdir(name))
    return is_special or _descriptor(name) is not None


def _open_stream(name: str) -> AbstractContextManager[BinaryIO]:
    if name == "-" and hasattr(sys.stdout, "buffer"):  # It may have been redirected in Python.
        sys.stdout.flush()
        return nullcontext(sys.stdout.buffer)
    # Opening /dev/stdout anew would truncate a file that the shell has opened for appending.
    descriptor = _descriptor(name)
    return open(name, "wb") if descriptor is None else open(descriptor, "wb", closefd=False)


def _failure(name: str, error: OSError) -> OutputError:
    if isinstance(error, FileNotFoundError):
        return OutputError("cannot write: its folder does not exist", "create the folder.", name)
    hint = "name a file that you may write, on a disk with room. Any earlier file is unchanged."
    if name == "-":
        name, hint = "standard output", ""
    return OutputError(f"cannot write: {error.strerror or error}", hint, name or None)
