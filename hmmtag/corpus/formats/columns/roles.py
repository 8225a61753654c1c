"""Settle how to read a table: its words, its tags, and what ends its sentences."""

from typing import NamedTuple

from hmmtag.corpus.formats import stops
from hmmtag.corpus.formats.base import OpenFile
from hmmtag.corpus.formats.columns.cells import MISSING_IDS, rows_that_keep_their_id
from hmmtag.corpus.formats.columns.choice import Choice, choose_columns
from hmmtag.corpus.formats.columns.contents import KNOWN_TAGS, PLACEHOLDERS, Content, is_score
from hmmtag.corpus.formats.columns.first_rows import FirstRows
from hmmtag.corpus.formats.columns.headers import SENTENCE_NAMES, TAG_NAMES
from hmmtag.corpus.formats.columns.table import Table, counts_tokens, names_sentences
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.options import Purpose, ReadOptions
from hmmtag.errors import CorpusError
from hmmtag.support.limits import MAX_COLUMNS
from hmmtag.tags.tagsets import is_entity_tag, is_tag_shaped, share


class ColumnRoles(NamedTuple):
    """How to read a `columns` file. Columns count from 0."""

    separator: str
    quoted: bool
    width: int
    is_ragged: bool  # Each sentence has a width of its own.
    header: list[str]
    header_line: int  # the line of the header, or the last of the title; or 0
    word: int
    tag: int | None  # Below 0, it counts from the end of the row.
    has_brackets: bool  # The tags are written as CoNLL-2012 writes entities.
    entity_type: int | None  # has the PER of B-PER, where the tags are only B, I and O
    features: dict[str, int]  # the feature columns, by name
    # What ends a sentence:
    counter: int | None  # numbers the tokens
    has_ranges: bool  # There, 1-2 is a multiword token, not token 2 of sentence 1.
    groups: list[int]  # name the sentence
    tag_columns: list[int]  # A row with none of these, and no word, is an empty row.
    blanks_break: bool
    stops_break: bool
    # What tells a token from a comment that has as many cells:
    comment_marks: frozenset[str]
    numbers: list[int]  # columns that hold numbers
    entities: int | None  # a column where every token has a standard entity tag
    shaped: int | None  # a column where most tokens have something like a tag


def find_roles(
    table: Table, file: OpenFile, options: ReadOptions, purpose: Purpose
) -> tuple[ColumnRoles, Choice]:
    columns = table.columns
    if len(columns) > MAX_COLUMNS:
        message = f"the number of columns is over the limit of {MAX_COLUMNS:,}"
        raise CorpusError(message, "if each line is a sentence, use --format tokens.", file.path)
    sample = FirstRows(columns, table.starts, table.header)
    choice = choose_columns(sample, file.path, options, purpose)
    word, tag, notes = choice.word, choice.tag, choice.notes
    if purpose == "predicted" and table.is_ragged:
        tag = -2 if share(table.last_cells, is_score) > 0.9 else -1
    entity_type = None
    may_join = purpose != "predicted" and options.column in (None, "ner")
    if may_join and tag is not None and (parts := _find_split_entities(columns, word, tag)):
        tag, entity_type = parts
        notes.pop("tags", None)
    if table.is_ragged:  # The last columns are not in line, so they look like text.
        notes.pop("words", None)
    if table.doubtful_title:
        notes["title"] = (
            f"took {quote(table.doubtful_title)} for a title or a header, and left it out; "
            "if it is a token, give it the columns of the other rows"
        )

    counter, groups = _find_ids(table, sample, choice)
    sentence_ids = [i for i in groups if sample.names[i].startswith("sent") and any(columns[i])]
    blanks_break = not any(_runs_across_blanks(table, i) for i in sentence_ids)
    breaks = _count_breaks(table, counter, groups)
    words = columns[word]
    stops_break = stops.lacks_breaks(words, breaks, may_go_on=file.may_go_on)
    if stops.is_double_spaced(words, max(sum(table.starts) - 1, 0)) and not sentence_ids:
        blanks_break, stops_break = False, counter is None
    if stops_break:
        notes["breaks"] = stops.stops_note(words)

    others = [i for i in reversed(range(len(columns))) if i not in (word, counter, *groups)]
    is_bracketed = choice.tag is not None and sample.contents[choice.tag] == Content.BRACKETS
    roles = ColumnRoles(
        separator=table.separator,
        quoted=table.quoted,
        width=len(columns),
        is_ragged=table.is_ragged,
        header=table.header,
        header_line=file.skipped + table.header_line if table.header_line else 0,
        word=word,
        tag=tag,
        has_brackets=is_bracketed and tag == choice.tag,
        entity_type=entity_type,
        features=choice.features,
        counter=counter,
        has_ranges=counter is not None and any(map(str.isdecimal, columns[counter])),
        groups=groups,
        tag_columns=[
            i
            for i in others
            if sample.contents[i] in (*KNOWN_TAGS, Content.CODES) or sample.names[i] in TAG_NAMES
        ],
        blanks_break=blanks_break,
        stops_break=stops_break,
        comment_marks=table.comment_marks,
        numbers=[i for i, cells in enumerate(columns) if i != word and _are_whole_numbers(cells)],
        entities=next((i for i in others if share(columns[i], is_entity_tag) == 1), None),
        shaped=next((i for i in others if share(columns[i], is_tag_shaped) > 0.6), None),
    )
    return roles, choice


def _find_split_entities(columns: list[list[str]], word: int, tag: int) -> tuple[int, int] | None:
    """Return a column of B, I and O and the column of their types, if `tag` is one of the two."""
    for markers, types in (tag, tag + 1), (tag - 1, tag):
        if word in (markers, types) or markers < 0 or types >= len(columns):
            continue
        if not {"B", "O"} <= set(columns[markers]) <= set("BIOESLU"):
            continue
        if any(map(is_entity_tag, set(columns[types]) - {"O"})):
            continue
        rows = zip(columns[markers], columns[types], strict=True)
        if all((marker == "O") == (type_ in ("O", *PLACEHOLDERS)) for marker, type_ in rows):
            return markers, types
    return None


def _find_ids(table: Table, sample: FirstRows, choice: Choice) -> tuple[int | None, list[int]]:
    """Return the column that numbers the tokens, and those that name their sentence."""
    counter, groups = None, []
    for i, (name, cells) in enumerate(zip(sample.names, table.columns, strict=True)):
        if i in (choice.word, choice.tag) or name in TAG_NAMES:
            continue
        is_leading, is_name = i < choice.word, sample.contents[i] == Content.NAMES
        if name in SENTENCE_NAMES:
            groups.append(i)
        elif (is_leading or "id" in name) and counts_tokens(cells, table.starts):
            counter = i
        elif (is_leading or name == "id") and (is_name or names_sentences(cells)):
            groups.append(i)
    return counter, groups


def _count_breaks(table: Table, counter: int | None, groups: list[int]) -> int:
    """Count the sentence breaks between the first rows, be they blank lines or new ids."""
    breaks = {row for row, is_start in enumerate(table.starts) if is_start}
    for column in groups:
        last = ""
        for row, cell in enumerate(table.columns[column]):
            if cell not in (*MISSING_IDS, last):
                breaks.add(row)
                last = cell
    if counter is not None:
        counts = [cell.replace(".", "-").split("-")[-1] for cell in table.columns[counter]]
        breaks.update(row for row, count in enumerate(counts) if count == counts[0])
    return len(breaks - {0})


def _runs_across_blanks(table: Table, index: int) -> bool:
    return any(table.starts[row] for row in rows_that_keep_their_id(table.columns[index]))


def _are_whole_numbers(cells: list[str]) -> bool:
    return share(cells, str.isdecimal) == 1
