"""From bytes to blocks of whole lines: encodings, byte-order marks and line ends."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from hmmtag.corpus.io.files import NotTextError, display_name, is_live, read_chunks
from hmmtag.errors import CorpusError, warn
from hmmtag.support import limits
from hmmtag.text import _tokens

BOM = "\ufeff"
BLANK = " \t\v\f\x1a"  # DOS ends a file with Ctrl-Z.

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # It starts with the mark of UTF-16.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A UTF-8 character, unless Windows-1252 makes it by accident: an accented letter, then punctuation.
_SURE_UTF8 = (
    rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]"
    rb"|(?![\xc4-\xf4][\x85\x91-\x94\x96\x97\x99\xa0\xab\xae\xb4\xbb]{1,3}(?![\x80-\xbf]))"
    rb"(?:[\xc4-\xdf]|[\xe0-\xef][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})[\x80-\xbf]"
)
LINE_END = r"\r{0,2}\n|\r"  # Text mode on Windows turns a CRLF into CR CR LF.
_NAME_IT = "name its encoding with --encoding."


class Encoding(NamedTuple):
    """How to write text so that it has the bytes that it was read from."""

    name: str = "utf-8"
    mark: bytes = b""  # a byte-order mark at the start of the file that the text leaves out


class Block(NamedTuple):
    """Whole lines of a file."""

    text: str  # every line ends in LF, and none starts with a byte-order mark
    line: int  # the number of the first
    raw: str  # as the file has them
    encoding: Encoding = Encoding()

    def lines(self) -> list[str]:
        return self.text.split("\n")[:-1]

    def raw_lines(self) -> list[str]:
        """Return the same lines with their own ends and marks."""
        return re.findall(rf"[^\r\n]*+(?:{LINE_END})|[^\r\n]+", self.raw)


def read_blocks(
    path: str, encoding: str | None = None, *, batched: bool = False
) -> Iterator[Block]:
    """Yield a file's lines, as many at a time as have arrived."""
    return blocks_of(read_chunks(path, batched=batched), path, encoding)


def blocks_of(chunks: Iterator[bytes], path: str, encoding: str | None) -> Iterator[Block]:
    name = display_name(path)
    if encoding is None:
        encoding, chunks = _with_declared_encoding(filter(None, chunks), name)
    decoder = Decoder(name, encoding)
    line, held, held_length = 1, [""], 0
    waits_for_lf, after_cr = not is_live(path), False
    for chunk in chain(filter(None, chunks), [b""]):
        text = decoder.decode(chunk, line + held[-1].count("\r"))
        if after_cr and text:
            text, after_cr = text.removeprefix("\n"), False
        waits_for_lf = waits_for_lf or "\n" in text
        # A CR at the very end may be half of a CRLF. On a pipe without LFs, do not wait to see.
        cut = text.rfind("\n") + 1 or text.rfind("\r", 0, -2 if waits_for_lf else None) + 1
        if held_length + len(text) > limits.MAX_LINE_LENGTH:
            _check_lengths("".join([*held, text]), name, line)
        if cut or not chunk:
            raw = "".join([*held, text[:cut] if chunk else text])
            held, held_length, text = [""], 0, text[cut:]
            after_cr = raw.endswith("\r") and not text
            if raw:
                block = Block(_normalise(raw, line), line, raw, decoder.exact_encoding())
                yield block
                line += block.text.count("\n")
        held.append(text)
        held_length += len(text)


def count_lines(text: str) -> int:
    """Count the line ends, of whatever kind."""
    return _unix(text).count("\n")


def split_line(raw: str) -> tuple[str, str]:
    """Part a raw line from its end."""
    body = raw.rstrip("\r\n")
    return body, raw[len(body) :]


def split_at_spaces(line: str) -> list[str]:
    """Split at ASCII white space. A no-break space belongs to its word."""
    return line.split() if line.isprintable() else re.findall(r"[^ \t\n\r\v\f\x1a]+", line)


def quote(text: str) -> str:
    """Show a piece of the input in a message: short, and without control characters."""
    shown = text[:60].replace("\t", " ").strip(" ") or text[:60]  # A space may be a symbol.
    shown = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in shown)
    return f'"{shown}..."' if len(text) > 60 else f'"{shown}"'


def _unix(text: str) -> str:
    return _tokens.with_line_feeds(text) if "\r" in text else text


def _normalise(raw: str, line: int) -> str:
    text = _unix(raw)
    text = text if text.endswith("\n") else text + "\n"
    if BOM in text:
        # Joined files have marks inside. One that fills a cell of its own is a token.
        text = text.lstrip(BOM) if line == 1 else text
        text = re.sub(r"(?m)^\ufeff++(?!\t[^\t\n ])", "", text)
    return text


def _check_lengths(text: str, name: str, first: int) -> None:
    for number, line in enumerate(_unix(text).split("\n"), first):
        if len(line) > limits.MAX_LINE_LENGTH:
            message = f"the line length is over the limit of {limits.MAX_LINE_LENGTH:,} characters"
            raise CorpusError(message, "break it into shorter lines.", name, number)


def _with_declared_encoding(
    chunks: Iterator[bytes], name: str
) -> tuple[str | None, Iterator[bytes]]:
    """Return the encoding that a web page declares, if this is one, and all the chunks again."""
    start, encoding = next(chunks, b""), None
    if re.match(rb"\s*<", start):
        from hmmtag.corpus.io.charsets import declared_encoding, with_whole_head

        start = with_whole_head(start, chunks)
        encoding = declared_encoding(start, name)
    return encoding, chain([start], chunks)


def _marked_encoding(start: bytes, stated: str | None) -> str | None:
    """Return the encoding that the first bytes prove, else the stated one."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if stated is None or codecs.lookup(stated).name == "utf-16":
        # In UTF-16, spaces, line ends and Latin letters have a zero byte on one side.
        even, odd = start[:4096:2].count(0), start[1:4096:2].count(0)
        if stated or (max(even, odd) > 4 * min(even, odd) + 1 + len(start[:4096]) // 100):
            return "utf-16-be" if even > odd else "utf-16-le"
    return stated


def _is_in_another_script(data: bytes, fewest: int) -> bool:
    """Say whether bytes that are not UTF-8 are in an encoding such as GBK or Windows-1251.

    Those have at least `fewest` high bytes in runs, where Western text has them singly or inside
    words. Some of their characters are valid UTF-8 by accident, but hardly ever two in a row.
    """
    in_runs = single = utf8 = 0
    for letter, run in re.findall(rb"([a-z]?)([\x80-\xff]+)", data[: 2**16]):
        try:
            run.decode()
        except UnicodeDecodeError:
            if len(run) > 1 and not letter:
                in_runs += len(run)
            else:
                single += 1
        else:
            if len(run) > 2 or letter:
                utf8 += len(run)
    return in_runs >= fewest and in_runs > 2 * single and in_runs > 2 * utf8


class Decoder:
    """Decodes as told or as marked; otherwise as UTF-8, or failing that as Windows-1252."""

    def __init__(self, name: str, encoding: str | None) -> None:
        self.name = name
        self.encoding = encoding
        self.codec: codecs.IncrementalDecoder | None = None
        self.start = b""  # enough of the file to hold a byte-order mark
        self.utf8_line = 0  # the first that is surely UTF-8
        self.legacy_line = 0  # the first that is not

    def decode(self, data: bytes, line: int) -> str:
        """Decode the next bytes, which start on `line`. No bytes mean the end of the file."""
        if self.codec is None:
            self.start, self.encoding = data[:4], _marked_encoding(data, self.encoding)
            self.codec = codecs.getincrementaldecoder(self.encoding or "utf-8")()
        if self.encoding:
            text = self._as_stated(self.codec, data, line)
        elif b"\0" in data:
            text = data.decode("latin-1")  # Only to find the line.
        else:
            return self._as_guessed(self.codec, data, line)
        if "\0" in text:
            hint = f"unpack or export it as text, or {_NAME_IT}"
            line += count_lines(text.partition("\0")[0])
            raise NotTextError("this is not text: it holds a NUL byte", hint, self.name, line)
        return text

    def exact_encoding(self) -> Encoding:
        """Return the encoding of the text that was last decoded."""
        if self.encoding is None:
            return Encoding("cp1252" if self.legacy_line else "utf-8")
        name = codecs.lookup(self.encoding).name.removesuffix("-sig")
        if name not in ("utf-16", "utf-32"):
            return Encoding(name)
        name += "-le" if self.start.startswith(codecs.BOM_UTF16_LE) else "-be"
        return Encoding(name, BOM.encode(name))

    def _as_stated(self, codec: codecs.IncrementalDecoder, data: bytes, line: int) -> str:
        try:
            text = codec.decode(data, not data)
            text.encode()  # Some codecs let half a surrogate pair through.
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                before = error.object[: error.start].decode(error.encoding, "replace")
                line += count_lines(before)
            hint = f"mend the line, or {_NAME_IT}"
            message = f"this is not valid {self.encoding}"
            raise CorpusError(message, hint, self.name, line) from None
        return text

    def _older_encoding(self) -> CorpusError:
        message = "this is neither UTF-8 nor Windows-1252, but seems to be in an older encoding"
        hint = f"{_NAME_IT[:-1]}, such as gbk, big5, shift_jis, euc_kr, cp1251 or cp1256."
        return CorpusError(message, hint, self.name, self.legacy_line)

    def _as_guessed(self, utf8: codecs.IncrementalDecoder, data: bytes, line: int) -> str:
        def line_at(position: int) -> int:
            return line + count_lines(data[:position].decode("latin-1"))

        was_legacy, is_last, text = bool(self.legacy_line), not data, None
        if not was_legacy:
            data = utf8.getstate()[0] + data
            utf8.reset()
            try:
                text = utf8.decode(data, is_last)
            except UnicodeDecodeError as error:
                self.legacy_line = line_at(error.start)
        if text is None and not self.utf8_line and _is_in_another_script(data, 6):
            raise self._older_encoding()
        had_utf8 = bool(self.utf8_line)
        if not self.utf8_line and not data.isascii():
            if text is not None and not text.isascii():  # No need to search, or to doubt.
                self.utf8_line = line_at(len(data) - len(data.lstrip(bytes(range(128)))))
            elif text is None and (found := re.search(_SURE_UTF8, data)):
                self.utf8_line = line_at(found.start())
        if text is not None:
            return text
        if self.utf8_line:
            if not had_utf8 and _is_in_another_script(data, 2):
                raise self._older_encoding()
            message = f"mixed encodings: this line is not UTF-8, but line {self.utf8_line} has some"
            hint = f"save the whole file as UTF-8, or {_NAME_IT}"
            raise CorpusError(message, hint, self.name, self.legacy_line)
        try:
            text = data.decode("cp1252")
        except UnicodeDecodeError as error:
            message = "this is neither UTF-8 nor Windows-1252"
            raise CorpusError(message, _NAME_IT, self.name, line_at(error.start)) from None
        if not was_legacy:
            place = f"{self.name}:{self.legacy_line}"
            warn(f"{place}: not UTF-8, so read as Windows-1252; if that is wrong, {_NAME_IT[:-1]}")
        return text
