"""The encoding that a web page declares."""

import codecs
import re
from collections.abc import Iterator

from hmmtag.errors import warn

_HEAD_BYTES = 2**16
_DECLARATION = (
    rb"(?is)<!--.*?(?:-->|\Z)"
    rb"""|<(?:meta\s[^<>]*?charset|\?xml\s[^<>]*?encoding)\s*+=["'\s]*+([\w:.-]{1,40})"""
)
# Browsers take these names for wider encodings, and so pages rely on that.
_WIDER = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "iso8859-11": "cp874",
    "tis-620": "cp874",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
}
# Names that the web has, and Python lacks.
_ALIASES = {
    "windows-874": "cp874",
    "windows-31j": "cp932",
    "windows-949": "cp949",
    "iso-8859-8-i": "iso8859-8",
}
# Python also has codecs that are no character sets, such as base64 and unicode_escape.
_CHARACTER_SETS = ("cp", "iso", "koi8", "mac", "gb", "big5", "euc", "shift_jis")


def with_whole_head(start: bytes, chunks: Iterator[bytes]) -> bytes:
    """Read on until any declaration has come. A pipe may send a page a line at a time."""
    if re.match(rb"(?i)\s*<(?:!|\?xml|html|head|meta)", start):
        while len(start) < _HEAD_BYTES and not re.search(rb"(?i)<body|</html", start):
            if not (chunk := next(chunks, b"")):
                break
            start += chunk
    return start


def declared_encoding(start: bytes, path: str) -> str | None:
    """Return the encoding that these first bytes of a page name, unless that is UTF-8."""
    labels = re.findall(_DECLARATION, start[:_HEAD_BYTES])
    label = next(filter(None, labels), None)
    if label is None:
        return None
    name = label.decode().lower().removeprefix("x-")
    try:
        name = codecs.lookup(_ALIASES.get(name, name)).name
    except LookupError:
        name = ""
    if name.startswith(("utf-8", "utf-16", "utf-32")):  # In UTF-16 it could not have been read.
        return None
    name = _WIDER.get(name, name)
    declares = f"{path}: the page declares the encoding {label.decode()}"
    if not name.startswith(_CHARACTER_SETS) or b"<meta>".decode(name, "replace") != "<meta>":
        warn(f"{declares}, which is unknown; if the text is garbled, add --encoding")
        return None
    if _is_surely_utf8(start):
        warn(f"{declares}, but looks like UTF-8; if the text is garbled, add --encoding utf-8")
    return name


def _is_surely_utf8(start: bytes) -> bool:
    try:
        return not codecs.getincrementaldecoder("utf-8")().decode(start).isascii()
    except UnicodeDecodeError:
        return False
