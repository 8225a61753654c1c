"""The zip of JSON Lines in which doccano hands out its exports."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath

from hmmtag.errors import CorpusError, warn

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def unzipped(data: bytes, name: str, most: int) -> Iterator[bytes] | None:
    """Return the bytes of an archive's files, or None unless they are all JSON."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _DAMAGE:
        return None
    members = sorted(
        member
        for member in archive.namelist()
        if not member.endswith("/")
        and not any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(member).parts)
    )
    if not members or not all(member.lower().endswith((".jsonl", ".json")) for member in members):
        return None
    if "unknown.jsonl" in members and len(members) > 1:
        members.remove("unknown.jsonl")
        warn(f"{name}: skipped unknown.jsonl, where doccano puts the texts that no one annotated")
    if len(members) > 1:
        warn(
            f"{name}: read {', '.join(members)} as one file; doccano writes one for each "
            "annotator, so a text may count more than once; to choose, unpack the archive"
        )
    return _contents(archive, members, name, most)


def _contents(
    archive: zipfile.ZipFile, members: list[str], name: str, most: int
) -> Iterator[bytes]:
    try:
        for member in members:
            last = b"\n"
            with archive.open(member) as file:
                while chunk := file.read(most):
                    last = chunk
                    yield chunk
            if member != members[-1] and not last.endswith(b"\n"):
                yield b"\n"
    except _DAMAGE as error:
        message = f"the zip archive is damaged, or locked ({error})"
        raise CorpusError(message, "download it again, or unpack it.", name) from None
