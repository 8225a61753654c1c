"""Read a table that has a token a row."""

import re
from collections.abc import Iterator

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.base import (
    Claim,
    OpenFile,
    Reading,
)
from hmmtag.corpus.formats.builder import BatchBuilder
from hmmtag.corpus.formats.columns.brackets import BracketReader
from hmmtag.corpus.formats.columns.cells import (
    BOUNDARY,
    DOCSTART,
    END_OF_SENTENCE,
    MARKUP,
    METADATA,
    MISSING_IDS,
    SPACES,
    filled_length,
    is_blank,
    is_docstart,
    may_be_comment,
    splitter_for,
)
from hmmtag.corpus.formats.columns.comments import opening_of
from hmmtag.corpus.formats.columns.roles import ColumnRoles, find_roles
from hmmtag.corpus.formats.columns.shape import find_table, has_known_tags
from hmmtag.corpus.formats.columns.table import Table
from hmmtag.corpus.formats.slash import read_slash
from hmmtag.corpus.formats.stops import StopTracker
from hmmtag.corpus.io.encodings import BLANK, quote
from hmmtag.corpus.options import Purpose, ReadOptions, needs_tags
from hmmtag.errors import CorpusError, several
from hmmtag.tags.tagsets import Evidence, is_entity_tag, is_punctuation, is_tag_shaped, share


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    table, evidence = find_table(head)
    width = len(table.columns)
    if width == 1 and (
        options.paragraphs or read_slash.detect(head, options, purpose) >= Claim.LIKELY
    ):
        return Claim.NONE
    if options.verbatim and evidence and not has_known_tags(table.columns):
        return Claim.NONE  # A list of names, or a form with tabs, is text to redact.
    if evidence == Evidence.STRONG:
        return Claim.STRONG
    if options.word_column and width > 1 and purpose != "predicted":
        return Claim.LIKELY
    if evidence == Evidence.NONE:
        return Claim.NONE
    is_asked = (purpose == "any" and options.column) or options.feature_columns
    if is_asked or (needs_tags(purpose) and (width == 2 or table.separator != SPACES)):
        return Claim.LIKELY
    return Claim.POSSIBLE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    table = find_table(file.head)[0]
    roles, choice = find_roles(table, file, options, purpose)
    if options.format is None and options.word_column is None and _is_a_list(table):
        choice.notes["list"] = (
            "read as columns, so its lines are the words of one sentence; "
            "if each line stands alone, as in a list of names, add --format text"
        )
    batches = _Parser(file, roles).batches()
    return Reading(batches, choice.column, roles, choice.word_column, choice.notes)


def _is_a_list(table: Table) -> bool:
    """Say whether bare words, one a line, are too like names or too many to be a sentence."""
    if len(table.columns) != 1 or table.header or sum(table.starts) > 1:
        return False
    [words] = table.columns
    if len(words) < 2 or share(words, is_punctuation) or share(words, lambda w: len(w) == 1) > 0.5:
        return False
    return len(words) >= 20 or share(words[1:], lambda word: word[:1].isupper()) > 0.5


class _Parser:
    def __init__(self, file: OpenFile, roles: ColumnRoles) -> None:
        self.file, self.roles = file, roles
        self.builder = BatchBuilder(file.bad_lines)
        self.ids = _Ids(roles) if roles.groups or roles.counter is not None else None
        self.stops = StopTracker() if roles.stops_break else None
        self.brackets = BracketReader() if roles.has_brackets else None
        self.width = roles.width  # of the open sentence

    def batches(self) -> Iterator[Batch]:
        roles, builder = self.roles, self.builder
        words, tags, lines = builder.words, builder.tags, builder.lines
        word, tag = roles.word, roles.tag
        features = [(i, builder.column(name)) for name, i in roles.features.items()]
        header_word = roles.header[word] if word < len(roles.header) else None
        suspects = {"", DOCSTART, BOUNDARY, header_word}
        is_plain = not (self.ids or self.stops or self.brackets) and roles.entity_type is None
        suspect_starts = "#<-\f\x1a" + "".join(mark[0] for mark in roles.comment_marks)
        for block in self.file.blocks:
            split = splitter_for(block.text, roles.separator, roles.quoted)
            for number, line in enumerate(block.lines(), block.line):
                if number <= roles.header_line or (not line and roles.blanks_break):
                    self._end_sentence(number)
                    continue
                try:
                    cells = split(line)
                except ValueError:
                    cells = []
                # Most lines are plain tokens. Any that might not be gets a closer look.
                is_suspect = (
                    len(cells) != self.width
                    or not line
                    or line[0] in suspect_starts
                    or cells[word] in suspects
                    or (tag is not None and not cells[tag])
                )
                if is_suspect and not self._is_token(line, cells, number):
                    continue
                if not is_plain and not self._follow(cells, number):
                    continue
                words.append(cells[word])
                lines.append(number)
                if tag is not None:
                    tags.append(cells[tag])
                for i, column in features:
                    column.append(cells[i])
            yield builder.take()
        self._end_sentence(builder.last_line)
        yield builder.finish()

    def _end_sentence(self, number: int) -> None:
        if self.brackets and self.brackets.depth:
            self.brackets.depth = 0
            line = self.builder.lines[-1] if self.builder.lines else number
            self._reject("an entity is still open at the end of its sentence", "add *).", line)
        self.builder.end_sentence(number)
        if self.stops:
            self.stops = StopTracker()

    def _reject(self, message: str, hint: str, number: int) -> None:
        self.builder.reject(CorpusError(message, hint, self.file.path, number))

    def _is_token(self, line: str, cells: list[str], number: int) -> bool:
        """Deal with a line if it is a break, a comment or broken."""
        roles, is_at_start = self.roles, self.builder.is_at_start
        if not roles.blanks_break and is_blank(line, roles.separator):
            return False
        if _is_break(line, cells, roles):
            self._end_sentence(number)
            if DOCSTART in line or re.match(r"<doc\b", line):
                self.builder.start_document()
            return False
        if _is_comment(line, cells, roles, is_at_start) or _is_range(cells, roles):
            if re.match(r"#\s*newdoc\b", line):
                self.builder.start_document()
            return False
        if roles.is_ragged and is_at_start:
            last_read = max(roles.word, roles.tag or 0, *roles.features.values())
            self.width = max(filled_length(cells), last_read + 1, 2)
        fault = _find_fault(cells, roles, self.width)
        if fault is None:
            return True
        if self.ids and self.ids.start_sentence(cells):  # The broken line is of the new sentence.
            self._end_sentence(number - 1)
        if self.stops and self.stops.starts_sentence("".join(cells[:1])):
            self.builder.end_sentence(number - 1)
        self._reject(f"{fault[0]}: {quote(line)}", fault[1], number)
        return False

    def _follow(self, cells: list[str], number: int) -> bool:
        """Apply a row's ids, stops, brackets and entity type. Return False if it is no token."""
        roles = self.roles
        if self.ids:
            if _is_range(cells, roles):
                return False
            if self.ids.start_sentence(cells):
                self._end_sentence(number - 1)
        if self.stops and self.stops.starts_sentence(cells[roles.word]):
            self.builder.end_sentence(number - 1)
        if self.brackets and roles.tag is not None:
            tag = self.brackets.tag(cells[roles.tag])
            if tag is None:
                message = f"expected (TYPE*, *, *) or (TYPE), found {quote(cells[roles.tag])}"
                self._reject(message, "check the brackets of this sentence.", number)
                return False
            cells[roles.tag] = tag
        if roles.entity_type is not None and roles.tag is not None and cells[roles.tag] != "O":
            if not cells[roles.entity_type]:
                message = f"the entity's type, in column {roles.entity_type + 1}, is empty"
                self._reject(message, "give a type to every word that is not O.", number)
                return False
            cells[roles.tag] += f"-{cells[roles.entity_type]}"
        return True


class _Ids:
    """Follows the columns that number tokens and sentences, which can stand in for blank lines."""

    def __init__(self, roles: ColumnRoles) -> None:
        self.counter = roles.counter
        self.names = dict.fromkeys(roles.groups, "")
        self.number = -1

    def start_sentence(self, cells: list[str]) -> bool:
        is_start = False
        for column, name in self.names.items():
            if column < len(cells) and cells[column] != name and cells[column] not in MISSING_IDS:
                self.names[column], is_start = cells[column], True
        if self.counter is None or self.counter >= len(cells):
            return is_start
        count = cells[self.counter][-15:]
        if count.isdecimal() or (count := re.split("[-.]", count)[-1]).isdecimal():
            is_start = is_start or int(count) <= min(self.number, 1)
            self.number = int(count)
        return is_start


def _is_break(line: str, cells: list[str], roles: ColumnRoles) -> bool:
    if is_blank(line, roles.separator) or is_docstart(line):
        return True
    if cells[roles.word : roles.word + 1] in ([DOCSTART], [BOUNDARY]):
        return True
    if roles.header and cells[: len(roles.header)] == roles.header:  # Files were joined.
        return True
    fits = roles.tag_columns and filled_length(cells) <= roles.width <= len(cells)
    if fits and not any(cells[i] for i in (roles.word, *roles.tag_columns)):
        return True  # An empty row that has kept its number, as pandas writes it.
    if roles.width == 1:
        return line.strip(BLANK) in ("<s>", "</s>")
    if line == END_OF_SENTENCE:
        return True
    return line.isspace() or bool(
        re.fullmatch(r"</?(?i:s|p|sentence|doc|text)\b[^<>\t]*>\s*", line)
    )


def _is_comment(line: str, cells: list[str], roles: ColumnRoles, is_at_start: bool) -> bool:
    fits = len(cells) >= roles.width and (roles.is_ragged or not any(cells[roles.width :]))
    if line[0] == "<":
        return not fits and bool(re.fullmatch(MARKUP, line.rstrip(BLANK)))
    if is_at_start and (mark := opening_of(cells)) in roles.comment_marks:
        return not (is_punctuation(mark) and fits and _suits_the_columns(cells, roles))
    if line[0] != "#":
        return False
    if re.match(METADATA, line) or roles.counter == 0:
        return True
    could_be_comment = is_at_start and len(cells) > 1 and may_be_comment(cells)
    if could_be_comment and not (fits and _suits_the_columns(cells, roles)):
        return True
    if roles.separator != SPACES:
        # "#rain" alone is a token that has lost its tag.
        is_remark = line.startswith(("# ", "##")) or " " in line.strip(BLANK)
        return is_remark and (not fits or not any(cells[1:])) and len(line.strip(BLANK)) > 1
    if cells[0].strip("#") or len(cells) == 1:
        return False
    mark = cells[roles.shaped] if fits and roles.shaped is not None else cells[-1]
    is_tag = is_tag_shaped(mark) or is_punctuation(mark)
    return not is_tag and (not fits or roles.shaped is not None)


def _suits_the_columns(cells: list[str], roles: ColumnRoles) -> bool:
    """Say whether a row has numbers and tags where the tokens have them."""
    if roles.word != 0 and not is_punctuation(cells[roles.word]):  # Penn tags "£" with "#".
        return False
    if not all(cells[i].isdecimal() for i in roles.numbers):
        return False
    if roles.entities is not None:
        return is_entity_tag(cells[roles.entities])
    if roles.shaped is not None:
        return is_tag_shaped(cells[roles.shaped]) or is_punctuation(cells[roles.shaped])
    return not any(" " in cell or "://" in cell for cell in cells)


def _is_range(cells: list[str], roles: ColumnRoles) -> bool:
    """Say whether this is a multiword token or an empty node, numbered as in CoNLL-U."""
    if roles.counter is None or roles.counter >= len(cells) or not roles.has_ranges:
        return False
    count = cells[roles.counter]
    return not count.isdecimal() and bool(re.fullmatch(r"\d+[-.]\d+", count))


def _find_fault(cells: list[str], roles: ColumnRoles, width: int) -> tuple[str, str] | None:
    """Say what is wrong with a row, and how to mend it."""
    if not cells:
        message = "a quoted cell does not close"
        hint = 'write a quotation mark as """", and keep each cell on one line.'
    elif len(cells) < width or any(cells[width:]):
        found = len(cells)
        message = f"expected {several(width, 'column')}, found {found}"
        if roles.separator == SPACES:
            hint = "if words contain spaces, separate the columns with tabs."
        elif roles.quoted and found > width:
            hint = f'put a cell that holds {roles.separator} in quotes: "{roles.separator}".'
        else:
            hint = "give every row the same columns; if this is not a table, use --format."
    elif not cells[roles.word]:
        message = f"the word, in column {roles.word + 1}, is empty"
        hint = "remove the line, or choose another column with --word-column."
    elif roles.tag is not None and not cells[roles.tag]:
        message = f"the tag, in column {roles.tag + 1}, is empty"
        hint = "give every word a tag, or choose another column with --column."
    else:
        return None
    return message, hint
