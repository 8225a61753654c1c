"""Stream the records of CSV, TSV, JSON Lines and JSON arrays, for `tag --text-column`."""

import json
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from hmmtag.corpus.io.encodings import BLANK, BOM, Block, blocks_of, quote, read_blocks
from hmmtag.corpus.io.files import STDIN, display_name, is_live, read_chunks
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.packed._template import Strings, fill
from hmmtag.corpus.records import _objects
from hmmtag.corpus.records.header import Header, find_texts, has_header
from hmmtag.corpus.records.json_array import read_array, starts_array
from hmmtag.corpus.records.json_fields import as_records, with_texts
from hmmtag.corpus.records.read_rows import read_rows
from hmmtag.corpus.records.record_batch import Records
from hmmtag.corpus.verbatim import Verbatim
from hmmtag.errors import CorpusError, HmmtagWarning
from hmmtag.support import limits
from hmmtag.support.arrays import IntArray, bounds_of

_HEAD_CHARACTERS = 2**16


def read_records(
    paths: list[str], text_columns: Sequence[str], options: ReadOptions
) -> Iterator[tuple[int, Records]]:
    """Yield runs of records, each with the position of its file in `paths`.

    A table has its header before its rows, so the fields that it passes on are fixed at the start:
    they are those in the first run of each file. The first file also decides the default output.
    """
    table_names: list[str] | None = None
    default_output = ""
    for number, path in enumerate(paths):
        for records in _read_file(path, text_columns, options):
            if table_names is None:
                later = _first_names(paths[number + 1 :], text_columns, options)
                names = other_names(records) + later
                table_names, default_output = list(dict.fromkeys(names)), records.default_output
            records.table_names, records.default_output = table_names, default_output
            yield number, records


def other_names(records: Records) -> list[str]:
    return [name for name in records.names if name not in records.text_names]


def holds_json(path: str, options: ReadOptions) -> bool:
    """Say whether a file's records are JSON Lines, and not a JSON array or a table."""
    is_array, chunks = starts_array(read_chunks(path, batched=False))
    if is_array:
        return False
    blocks = blocks_of(chunks, path, options.encoding)
    starts = (block.raw.lstrip(BLANK + BOM + "\r\n") for block in blocks)
    return _is_json(next(filter(None, starts), ""), options)


def joined_texts(records: Records) -> tuple[str, IntArray]:
    """Return the records' texts, each followed by a line feed, and their bounds in characters."""
    positions = records.text_positions()
    texts = fill([Strings(records.values, positions)], len(positions))
    if records.is_json:
        texts = _objects.as_text(texts)
    block = fill([Strings(texts), "\n"], len(positions))
    return block.to_bytes().decode(), bounds_of(block.lengths())


def scan_objects(text: str, line: int, path: str) -> Records:
    """Read lines of JSON objects, the first of which is on `line`."""
    scanned, bad_line = _objects.scan(text.encode(), line)
    if bad_line:
        raise _bad_object(text.split("\n")[bad_line - line], path, bad_line)
    return as_records(scanned)


def _first_names(paths: list[str], text_columns: Sequence[str], options: ReadOptions) -> list[str]:
    """Look ahead at files that can be read twice. Their faults are reported in their turn."""
    names = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HmmtagWarning)
        for path in paths:
            if path == STDIN or is_live(path):
                continue
            try:
                for records in islice(_read_file(path, text_columns, options), 1):
                    names += other_names(records)
            except CorpusError:
                continue
    return names


def _read_file(path: str, text_columns: Sequence[str], options: ReadOptions) -> Iterator[Records]:
    name, chunks = display_name(path), read_chunks(path, batched=True)
    if options.format != "columns":
        is_array, chunks = starts_array(chunks)
        if is_array:
            runs = read_array(chunks, name, options.encoding, verbatim=options.verbatim)
            return with_texts(runs, text_columns, name)
    blocks = blocks_of(chunks, path, options.encoding)
    seen: list[Block] = []
    start = first = ""
    for block in blocks:
        seen.append(block)
        start += block.raw[: block.raw.find("\n", _HEAD_CHARACTERS) + 1 or None]
        first = start.lstrip(BLANK + BOM + "\r\n")
        if len(first) >= _HEAD_CHARACTERS:
            break
        # On a pipe, whoever sent the first lines may be waiting for an answer.
        may_be_waiting = first and is_live(path)
        if may_be_waiting and (_is_json(first, options) or has_header(start, text_columns[0])):
            break
    blocks = chain(_emptied(seen), blocks)
    if _is_json(first, options):
        return with_texts(_read_objects(blocks, name, options.verbatim), text_columns, name)
    try:
        found = find_texts(start, text_columns, name)
    except CorpusError:
        # The fault may be a stray line above JSON objects. Their reader will name that line.
        if options.format is None and re.search(r'(?m)^[ \t\[]*+\{\s*+"[^"\n]++"\s*+:', start):
            return with_texts(_read_objects(blocks, name, options.verbatim), text_columns, name)
        raise
    if found is None:
        return iter(())
    header, text_names = found
    if header.spare_columns and path != STDIN and not is_live(path):
        header = header.widened(_filled_width(path, header, options))
    return read_rows(blocks, header, text_names, name, verbatim=options.verbatim)


def _filled_width(path: str, header: Header, options: ReadOptions) -> int:
    """Read a whole table for the number of its columns, which the output's header needs first."""
    width = 0
    blocks = read_blocks(path, options.encoding, batched=True)
    # Faults are reported when the rows are read again.
    with warnings.catch_warnings(action="ignore"), suppress(CorpusError):
        for records in read_rows(blocks, header, [], path, verbatim=False):
            width = len(records.names)
    return width


def _emptied(blocks: list[Block]) -> Iterator[Block]:
    blocks.reverse()
    while blocks:
        yield blocks.pop()


def _is_json(start: str, options: ReadOptions) -> bool:
    if options.format in ("jsonl", "columns"):
        return options.format == "jsonl"
    return bool(re.match(r'(?:\[\s*)?\{\s*(?:["\'}]|$)', start))


def _read_objects(blocks: Iterator[Block], path: str, verbatim: bool) -> Iterator[Records]:
    for block in blocks:
        records = scan_objects(block.text, block.line, path)
        if verbatim:
            records.verbatim = Verbatim(block.raw, block.encoding, "JSON Lines")
            if block.raw != block.text:  # Find the values again, with every byte in its place.
                spaced = re.sub("(?m)^\ufeff+", _as_spaces, block.raw.replace("\r", "\n"))
                records.value_starts = scan_objects(spaced, block.line, path).value_starts
        yield records


def _as_spaces(found: re.Match[str]) -> str:
    return " " * len(found[0].encode())


def _bad_object(line: str, path: str, number: int) -> CorpusError:
    hint = 'each line is like {"id": 1, "text": "It rains."}.'
    message = f"expected a JSON object: {quote(line)}"
    if line.strip(BLANK) in ("[", "{") or line.lstrip(BLANK).startswith("["):
        hint = "give one whole object on each line, or one array of objects; `jq -c .` does that."
        return CorpusError(message, hint, path, number)
    too_deep = f"the JSON depth is over the limit of {limits.MAX_JSON_DEPTH:,}"
    try:
        if isinstance(json.loads(line, parse_int=str), dict):
            message = too_deep
    except json.JSONDecodeError as error:
        message += f" ({error.msg.removesuffix(' at').lower()} at character {error.colno})"
    except RecursionError:
        message = too_deep
    return CorpusError(message, hint, path, number)
