"""Stream the records of CSV, TSV and JSON Lines files, for `tag --text-column`."""

import json
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from hmmtag.corpus.io.encodings import BLANK, BOM, Block, quote, read_blocks
from hmmtag.corpus.io.files import STDIN, display_name, is_live
from hmmtag.corpus.options import ReadOptions, column_index
from hmmtag.corpus.packed._packed import Packed
from hmmtag.corpus.packed._template import Strings, fill
from hmmtag.corpus.records import _objects, _rows
from hmmtag.corpus.records.header import Header, find_header, has_header, list_names, matching_name
from hmmtag.corpus.records.record_batch import Records
from hmmtag.errors import CorpusError, HmmtagWarning, several, warn
from hmmtag.support import limits
from hmmtag.support.arrays import IntArray, bounds_of

_HEAD_CHARACTERS = 2**16


def read_records(
    paths: list[str], text_column: str, options: ReadOptions
) -> Iterator[tuple[int, Records]]:
    """Yield runs of records, each with the position of its file in `paths`.

    A table has its header before its rows, so the fields that it passes on are fixed at the start:
    they are those in the first run of each file. The first file also decides the default output.
    """
    table_names: list[str] | None = None
    default_output = ""
    for number, path in enumerate(paths):
        for records in _read_file(path, text_column, options):
            if table_names is None:
                later = _first_runs(paths[number + 1 :], text_column, options)
                names = chain.from_iterable(map(other_names, chain([records], later)))
                table_names, default_output = list(dict.fromkeys(names)), records.default_output
            records.table_names, records.default_output = table_names, default_output
            yield number, records


def other_names(records: Records) -> list[str]:
    return [name for name in records.names if name != records.text_name]


def holds_json(path: str, options: ReadOptions) -> bool:
    """Say whether a file's records are JSON, and not the rows of a table."""
    blocks = read_blocks(path, options.encoding, batched=False)
    starts = (block.raw.lstrip(BLANK + BOM + "\r\n") for block in blocks)
    return _is_json(next(filter(None, starts), ""), options)


def joined_texts(records: Records) -> tuple[str, IntArray]:
    """Return the records' texts, each followed by a line feed, and their bounds in characters."""
    [positions] = records.positions([records.text_name])
    texts = fill([Strings(records.values, positions)], len(records))
    if records.is_json:
        texts = _objects.as_text(texts)
    block = fill([Strings(texts), "\n"], len(records))
    return block.to_bytes().decode(), bounds_of(block.lengths())


def scan_objects(text: str, line: int, path: str) -> Records:
    """Read lines of JSON objects, the first of which is on `line`."""
    keys, key_ids, values, bounds, lines, bad_line = _objects.scan(text.encode(), line)
    if bad_line:
        raise _bad_object(text.split("\n")[bad_line - line], path, bad_line)
    # Two spellings of a key, such as "é" and "\u00e9", are one name.
    decoded = list(_objects.as_text(Packed(keys)))
    numbers = {name: number for number, name in enumerate(dict.fromkeys(decoded))}
    name_ids = np.array([numbers[name] for name in decoded], np.int32)[key_ids]
    return Records(list(numbers), name_ids, values, bounds, lines, is_json=True)


def _first_runs(paths: list[str], text_column: str, options: ReadOptions) -> list[Records]:
    """Look ahead at files that can be read twice. Their faults are reported in their turn."""
    runs = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", HmmtagWarning)
        for path in paths:
            if path == STDIN or is_live(path):
                continue
            try:
                for records in islice(_read_file(path, text_column, options), 1):
                    records.values = Packed()  # Only the names are needed.
                    records.keep_first(0)
                    runs.append(records)
            except CorpusError:
                continue
    return runs


def _read_file(path: str, text_column: str, options: ReadOptions) -> Iterator[Records]:
    blocks = read_blocks(path, options.encoding, batched=True)
    name = display_name(path)
    seen: list[Block] = []
    start = first = ""
    for block in blocks:
        seen.append(block)
        start += block.raw[: block.raw.find("\n", _HEAD_CHARACTERS) + 1 or None]
        first = start.lstrip(BLANK + BOM + "\r\n")
        if len(first) >= _HEAD_CHARACTERS:
            break
        # On a pipe, whoever sent the first lines may be waiting for an answer.
        if first and is_live(path) and (_is_json(first, options) or has_header(start, text_column)):
            break
    blocks = chain(_emptied(seen), blocks)
    if _is_json(first, options):
        return _read_objects(blocks, text_column, name)
    try:
        header = find_header(start, text_column, name)
    except CorpusError:
        # The fault may be a stray line above JSON objects. Their reader will name that line.
        if options.format is None and re.search(r'(?m)^[ \t]*+\{\s*+"[^"\n]++"\s*+:', start):
            return _read_objects(blocks, text_column, name)
        raise
    if header is None:
        return iter(())
    if header.spare_columns and path != STDIN and not is_live(path):
        header = header.widened(_filled_width(path, header, options))
    return _read_rows(blocks, header, name)


def _filled_width(path: str, header: Header, options: ReadOptions) -> int:
    """Read a whole table for the number of its columns, which the output's header needs first."""
    width = 0
    blocks = read_blocks(path, options.encoding, batched=True)
    # Faults are reported when the rows are read again.
    with warnings.catch_warnings(action="ignore"), suppress(CorpusError):
        for records in _read_rows(blocks, header, path):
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


def _read_objects(blocks: Iterator[Block], text_column: str, path: str) -> Iterator[Records]:
    text_name = None
    missing, first_missing = 0, 0
    for block in blocks:
        records = scan_objects(block.text, block.line, path)
        if not len(records):
            continue
        if text_name is None:
            text_name = _find_key(records, text_column, path)
        records.text_name = text_name
        [positions] = records.positions([text_name])
        nested = _objects.first_nested(records.values, positions)
        if nested >= 0:
            found = quote(records.values[positions[nested]])
            hint = "--text-column takes raw text; for a list of words, use --word-column."
            message = f"expected a string under {quote(text_name)}, found {found}"
            raise CorpusError(message, hint, path, int(records.lines[nested]))
        lines = records.lines[positions < 0]
        if len(lines):
            missing, first_missing = missing + len(lines), first_missing or int(lines[0])
        yield records
    if missing and text_name is not None:
        counted = several(missing, "record")
        warn(f"{path}:{first_missing}: no key {quote(text_name)}, so took {counted} as empty")


def _find_key(records: Records, wanted: str, path: str) -> str:
    index = matching_name(records.names, wanted)
    if index is None:
        index = column_index(wanted.strip())
    if index is None or not 0 <= index < len(records.names):
        hint = f"the keys are {list_names(records.names)}. Give one to --text-column."
        raise CorpusError(f"there is no key {quote(wanted)}", hint, path, int(records.lines[0]))
    return records.names[index]


def _bad_object(line: str, path: str, number: int) -> CorpusError:
    hint = 'each line is like {"id": 1, "text": "It rains."}.'
    message = f"expected a JSON object: {quote(line)}"
    if line.strip(BLANK) in ("[", "{") or line.lstrip(BLANK).startswith("["):
        hint = "JSON Lines has one whole object on each line; `jq -c '.[]'` makes that of a list."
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


def _read_rows(blocks: Iterator[Block], header: Header, path: str) -> Iterator[Records]:
    names, width = header.names, len(header.cells)
    most = width + header.spare_columns
    short, first_short = 0, 0
    for cells, bounds, lines, *_ in _scan_rows(blocks, header, path):
        widths = np.diff(bounds)
        if len(too_wide := np.flatnonzero(widths > most)):
            row = too_wide[0]
            message = f"expected {several(width, 'cell')}, found {widths[row]:,}"
            hint = f"put double quotes around a cell that holds {header.separator[0]!r}."
            raise CorpusError(message, hint, path, int(lines[row]))
        if len(too_short := lines[widths < width]):
            short, first_short = short + len(too_short), first_short or int(too_short[0])
        if widths.max(initial=0) > len(names):
            names = header.widened(int(widths.max())).names
        name_ids = (np.arange(bounds[-1]) - np.repeat(bounds[:-1], widths)).astype(np.int32)
        records = Records(names, name_ids, cells, bounds, lines, is_json=False)
        records.text_name = names[header.text_column]
        records.default_output = "tsv" if header.separator.startswith("\t") else "csv"
        yield records
    if short:
        found = f"found {several(short, 'row')} with fewer than {width} cells"
        remedy = "a cell that holds a line break needs double quotes"
        warn(f"{path}:{first_short}: {found}, and took the missing ones as empty; {remedy}")


def _scan_rows(blocks: Iterator[Block], header: Header, path: str) -> Iterator[_rows.ScannedRows]:
    """Yield the rows of each block. A row may span several blocks."""
    header_cells = Packed(header.cells)
    unfinished, line = b"", header.last_line + 1  # the start of a row, and its line
    fresh = bytearray()  # what has come since
    has_warned = False
    for block in chain(blocks, [None]):
        if block is None and not unfinished:
            return
        if block is not None:
            if len(unfinished) + len(fresh) > limits.MAX_LINE_LENGTH:
                message = f"a quoted cell is over the limit of {limits.MAX_LINE_LENGTH:,} bytes"
                raise CorpusError(message, "check that its quote is closed.", path, line)
            data = _below(block, header.last_line).encode()
            if len(fresh) + len(data) < len(unfinished) and _stays_in_quotes(data, len(unfinished)):
                fresh += data  # The cell goes on, so it is too soon to read all of it again.
                continue
        else:
            data = b""
        data = b"".join([unfinished, fresh, data]) if unfinished else data
        rows = _rows.scan(data, header.separator, header_cells, line, block is None)
        if rows.doubtful_line and not has_warned:
            found = "took several lines for one quoted cell, though they look like rows"
            remedy = "if they are rows, delete the quote that opens the cell"
            warn(f"{path}:{rows.doubtful_line}: {found}; {remedy}")
            has_warned = True
        yield rows
        unfinished, line, fresh = rows.rest, rows.rest_line, bytearray()
        if rows.is_unclosed:
            hint = 'end the cell with ", and write a quote inside it as "".'
            raise CorpusError("a quote in this row is not closed", hint, path, line)


def _stays_in_quotes(data: bytes, row_size: int) -> bool:
    """Say whether these lines, which start inside a quoted cell, seem to end inside one."""
    if row_size > _HEAD_CHARACTERS:  # A wrong guess only delays the row.
        return data.count(b'"') % 2 == 0
    return b'"' not in data


def _below(block: Block, line: int) -> str:
    """Return the part of a block that lies below a line, with its own line ends."""
    start = 0
    ends = re.finditer(r"\r{0,2}\n|\r|\Z", block.raw)
    for end in islice(ends, max(line + 1 - block.line, 0)):
        start = end.end()
    return block.raw[start:]
