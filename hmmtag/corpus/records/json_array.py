"""Stream the objects of a JSON array, which may all be on one line."""

import json
import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from hmmtag.corpus.io.encodings import BOM, Decoder, count_lines, quote
from hmmtag.corpus.records import _objects
from hmmtag.corpus.records._objects import Expected
from hmmtag.corpus.records.json_fields import as_records
from hmmtag.corpus.records.record_batch import Records
from hmmtag.corpus.verbatim import Verbatim
from hmmtag.errors import CorpusError
from hmmtag.support import limits

# Zero bytes and byte-order marks are passed over, so that this holds in any encoding.
_BLANKS = rb"[\s\0\x1a\xef\xbb\xbf\xfe\xff]*+"
_UNDECIDED = rb"%s(?:\[%s\]?%s)?" % (_BLANKS, _BLANKS, _BLANKS)
_ARRAY = rb'%s\[%s(?:[{"]|\[[\[{"\s]|null|\]?%s\Z)' % (_BLANKS, _BLANKS, _BLANKS)
_HEAD_BYTES = 2**16
_LONGEST_TOKEN = 12  # If a fault is this near the end, the rest of a word or escape may follow.
_HINT = 'the array is like [{"id": 1, "text": "It rains."}, {"id": 2, "text": "It pours."}].'


def starts_array(chunks: Iterator[bytes]) -> tuple[bool, Iterator[bytes]]:
    """Say whether a file is a JSON array, and return all its chunks again."""
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) > _HEAD_BYTES or not re.fullmatch(_UNDECIDED, start):
            break
    return bool(re.match(_ARRAY, start)), chain([start], chunks)


def read_array(
    chunks: Iterator[bytes], path: str, encoding: str | None, *, verbatim: bool
) -> Iterator[Records]:
    """Yield the objects that each chunk completes. A run may have none."""
    decoder = Decoder(path, encoding)
    held = bytearray()  # what has come since the last whole object
    line = last_line = 1  # on which `held` starts and ends
    expected, tried, count = Expected.ARRAY, 0, 0
    for chunk in chain(filter(None, chunks), [b""]):
        text = decoder.decode(chunk, last_line)
        held += text.encode()
        # To read a huge object again for each chunk of it would take quadratic time.
        if chunk and _HEAD_BYTES < len(held) < min(2 * tried, limits.MAX_LINE_LENGTH):
            last_line += count_lines(text)
            continue
        data = bytes(held)
        scanned, end, line, expected = _objects.scan_array(data, line, expected)
        rest = data[end:].decode()
        records = as_records(scanned)
        records.first_number, count = count + 1, count + len(records)
        if verbatim:
            raw = (data[:end] if chunk else data).decode()
            records.verbatim = Verbatim(raw, decoder.exact_encoding(), "a JSON array")
        else:
            records.values = _objects.on_one_line(records.values)
        yield records
        _check_rest(rest, expected, path, line, is_last=not chunk)
        del held[:end]
        tried, last_line = len(held), line + count_lines(rest)
        if len(held) > limits.MAX_LINE_LENGTH:
            message = f"this record is over the limit of {limits.MAX_LINE_LENGTH:,} bytes"
            raise CorpusError(message, "check that its quotes and braces are closed.", path, line)


def _check_rest(rest: str, expected: Expected, path: str, line: int, *, is_last: bool) -> None:
    """Fail unless the text at which the scanner stopped may be mended by what follows it."""
    text = rest.lstrip(" \t\r\n\v\f\x1a" + BOM)
    line += count_lines(rest[: len(rest) - len(text)])
    if not text:
        if is_last and expected != Expected.ARRAY:
            hint = "the file seems to be cut short; end it with ]."
            raise CorpusError("the JSON array is not closed", hint, path, line)
        return
    if expected == Expected.ARRAY:
        raise CorpusError(f"expected nothing after the array: {quote(text)}", _HINT, path, line)
    if expected == Expected.COMMA:
        raise CorpusError(f"expected a comma or ]: {quote(text)}", _HINT, path, line)
    if text.startswith("]"):
        raise CorpusError("the array has a comma after its last object", "delete it.", path, line)
    if not text.startswith("{"):
        raise CorpusError(f"expected a JSON object: {quote(text)}", _HINT, path, line)
    _check_object(text, path, line, is_last=is_last)


def _check_object(text: str, path: str, line: int, *, is_last: bool) -> None:
    message = "this is not valid JSON"
    try:
        json.JSONDecoder(parse_int=str).raw_decode(text)
    except json.JSONDecodeError as error:
        is_cut = error.msg.startswith("Unterminated") or len(text) - error.pos <= _LONGEST_TOKEN
        if not is_cut or is_last:
            fault = f"{error.msg.removesuffix(' at').lower()} at {quote(text[error.pos :])}"
            if error.pos == len(text):
                fault = "the file ends inside an object"
            line += count_lines(text[: error.pos])
            raise CorpusError(f"{message}: {fault}", _HINT, path, line) from None
    except RecursionError:
        pass
    if _depth(text) > limits.MAX_JSON_DEPTH:
        message = f"the JSON depth is over the limit of {limits.MAX_JSON_DEPTH:,}"
    elif not is_last:
        return
    raise CorpusError(message, _HINT, path, line)


def _depth(text: str) -> int:
    """Return the most brackets that are open at once."""
    outside_strings = re.sub(r'(?s)"(?>[^"\\]++|\\.)*+"?', "", text)
    codes = np.frombuffer(re.sub(r"[^\[\]{}]+", "", outside_strings).encode(), np.uint8)
    steps = np.where((codes == ord("[")) | (codes == ord("{")), np.int8(1), np.int8(-1))
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))
