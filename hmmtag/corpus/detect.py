"""Open a file, and tell its format from its first lines.

Each format's `detect` says how strong its claim is, and the strongest wins. Lines of equal length,
or lines with a slash, are not enough to make a corpus: a file without a likely claim is text.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import cast

from hmmtag.corpus import formats
from hmmtag.corpus.formats.base import Claim, OpenFile, Reader, Reading
from hmmtag.corpus.formats.builder import BadLines
from hmmtag.corpus.formats.plain import is_mail
from hmmtag.corpus.io.encodings import BLANK, Block, read_blocks
from hmmtag.corpus.io.files import display_name, is_live
from hmmtag.corpus.io.pairs import partner_of
from hmmtag.corpus.options import FORMATS, Purpose, ReadOptions, needs_tags
from hmmtag.corpus.remarks import Remarks
from hmmtag.errors import warn

_HEAD_CHARACTERS = 2**16
_HEAD_LINES = 1200
_HEAD_WIDTH = 4000


def open_file(
    path: str,
    options: ReadOptions,
    purpose: Purpose,
    *,
    batched: bool = False,
    bad_lines: BadLines | None = None,
    remarks: Remarks | None = None,
) -> OpenFile:
    """With `batched`, blocks are large, and a pipe is judged as soon as an answer is due."""
    blocks = read_blocks(path, options.encoding, batched=batched)
    seen: list[Block] = []
    head: list[str] = []
    size, prompt = 0, batched and is_live(path)
    for block in blocks:
        seen.append(block)
        blank = len(block.text) - len(block.text.lstrip(BLANK + "\n"))
        end = block.text.find("\n", blank + _HEAD_CHARACTERS) + 1 or len(block.text)
        head += block.text[:end].split("\n")[:-1]
        size += end - blank
        if size >= _HEAD_CHARACTERS or (prompt and not _is_unfinished(head, options.format)):
            break
    name = display_name(path)
    skipped = next((i for i, line in enumerate(head) if line.strip(BLANK)), len(head))
    del head[:skipped]
    format = options.format
    if format is None or purpose == "predicted":  # There, --format describes the gold file.
        found = detect(head, name, purpose, options)
        format = format if format and found == "text" else found
    if head and options.feature_columns and purpose != "predicted":
        from hmmtag.corpus.feature_columns import check_has_columns

        check_has_columns(format, options.feature_columns, name)
    # After a blank line, a pipe may have sent only its first sentence.
    may_go_on = prompt and bool(head) and not head[-1].strip(BLANK)
    return OpenFile(
        path=name,
        format=format,
        head=head,
        skipped=skipped,
        blocks=_drain(seen, blocks),
        may_go_on=may_go_on,
        bad_lines=bad_lines or BadLines(),
        remarks=remarks or Remarks(),
    )


def read_file(
    file: OpenFile, options: ReadOptions, purpose: Purpose, warned: set[str] | None = None
) -> Reading:
    """Hand an open file to the reader of its format, and pass on that reader's doubts.

    `warned` holds the topics that earlier files were warned of. Once is enough for a folder.
    """
    warned = set() if warned is None else warned
    reading = _reader(file.format).read(file, options, purpose)
    pass_on_notes(file, reading.notes, warned)
    if options.feature_columns and purpose != "predicted":
        from hmmtag.corpus.feature_columns import with_first_cells_checked

        checked = with_first_cells_checked(
            reading.batches, options.feature_columns, file.path, warned
        )
        return reading._replace(batches=checked)
    return reading


def pass_on_notes(file: OpenFile, notes: Mapping[str, str], warned: set[str]) -> None:
    for topic, note in notes.items():
        if topic not in warned:
            warned.add(topic)
            warn(f"{file.path}: {note}")


def detect(head: list[str], path: str, purpose: Purpose, options: ReadOptions) -> str:
    """Name the format of a file that starts with these lines."""
    if not head:  # brat leaves an empty file where nothing is marked.
        return "brat" if partner_of(path, ".ann", ".txt") else "text"
    if _is_one_plain_line(head) or is_mail(head):
        return "text"
    sample = [line[:_HEAD_WIDTH] for line in head[:_HEAD_LINES]]
    claims: dict[str, Claim] = {}
    for format in FORMATS:
        # The keys of a JSON object may stand anywhere in its line.
        lines = head if format in ("spans", "jsonl") else sample
        claims[format] = _reader(format).detect(lines, options, purpose)
        if claims[format] == Claim.CERTAIN:
            return format
    best = max(claims, key=claims.__getitem__)
    if claims[best] >= Claim.LIKELY:
        return best
    is_enough = best == "html" or sum(map(bool, sample)) > 2  # A few lines may look like anything.
    if re.search(r'(?m)^[\s\[]*+\{\s*"[^"\n]+"\s*:', "\n".join(sample[:5])):
        remedy = (
            'give one {"words": [...]} a line and nothing else, or add --format text; '
            "`tag --text-column` tags one field of each record"
        )
        warn(f"{path}: read as text, but it looks like JSON; {remedy}")
    elif claims[best] and not needs_tags(purpose) and is_enough:
        warn(f"{path}: read as text, but it could be {best}; --format {best} or text settles it")
    return "text"


def _reader(format: str) -> Reader:
    return cast(Reader, formats.load(formats.TABLE[format].reader))


def _drain(seen: list[Block], rest: Iterator[Block]) -> Iterator[Block]:
    seen.reverse()
    return chain((seen.pop() for _ in range(len(seen))), rest)  # Keep none once it is used.


def _is_one_plain_line(lines: list[str]) -> bool:
    """Spot the commonest small input, a line of prose, without loading the other formats."""
    if len(lines) > 1 or any(mark in lines[0] for mark in "\t/\\_({#;|"):
        return False
    last = lines[0].split()[-1:]
    return lines[0].count(" ") > 1 and not any(char.isupper() for word in last for char in word)


def _is_unfinished(head: list[str], format: str | None) -> bool:
    """Say whether these lines are only part of a sentence, so that no answer is due yet."""
    lines = [line[:_HEAD_WIDTH] for line in head[-_HEAD_LINES:] if line.strip(BLANK)]
    if format in ("text", "tokens") or (format is None and _is_one_plain_line(head)):
        return False
    if not lines:
        return format is not None
    from hmmtag.corpus.formats import trees
    from hmmtag.corpus.formats.columns import cells, shape
    from hmmtag.corpus.formats.conllu import read_conllu
    from hmmtag.corpus.formats.slash.read_slash import find_style
    from hmmtag.tags.tagsets import Evidence

    if all(cells.is_docstart(line) or re.match(cells.METADATA, line) for line in lines):
        return True
    if all(re.fullmatch(r"\*x\*.*|<(?i:s|sentence|doc)\b[^<>]*>", line) for line in lines):
        return True
    if not head[-1].strip(BLANK) or len(lines) > 50:
        return False
    if format is not None:
        return format in ("conllu", "columns")
    if trees.is_unfinished(head) or read_conllu.looks_like(head):
        return True
    # A row in doubt is text: whoever sent it may be waiting.
    return shape.find_table(head)[1] == Evidence.STRONG and not find_style(head).evidence
