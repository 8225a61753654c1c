"""Lexicons: the tags that each word may take."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real

from hmmtag.corpus.detect import open_file, read_file
from hmmtag.corpus.formats.base import OpenFile
from hmmtag.corpus.formats.columns.cells import SPACES, TAB, is_docstart
from hmmtag.corpus.formats.columns.shape import find_table
from hmmtag.corpus.formats.columns.table import Table, count_leading_ids
from hmmtag.corpus.io.encodings import BLANK, quote, split_at_spaces
from hmmtag.corpus.io.files import display_name, list_files
from hmmtag.corpus.options import PathLike, ReadOptions
from hmmtag.corpus.tagmap import TagMapper
from hmmtag.errors import CorpusError, OptionError, several, warn
from hmmtag.tags.tagsets import is_entity_tag, share


def read_lexicon(
    path: PathLike, options: ReadOptions | None = None, *, least_share: float | None = None
) -> dict[str, list[str]]:
    """Read lines of a word and its tags, tab-separated; or collect them from a tagged corpus.

    `options` are those of the main input. Their encoding, column and tag map apply where they fit.
    A word keeps the tags that have `least_share` of its uses, and always its commonest.
    """
    if least_share is not None and not (isinstance(least_share, Real) and 0 <= least_share <= 1):
        hint = "give a share from 0 to 1, such as 0.05."
        raise OptionError(f"the lexicon share cannot be {least_share!r}", hint)
    options = options or ReadOptions()
    mapper = TagMapper(options, lenient=True)
    column = options.default_column if options.column is None else str(options.column).lower()
    options = replace(options, format=None, column=None, word_column=None, default_column=column)
    lexicon: dict[str, dict[str, int]] = defaultdict(dict)
    phrases: dict[str, None] = {}
    for name in list_files(path):
        file = open_file(name, options, "gold")
        entries = _listed(file) if _is_list(file) else _collected(file, options)
        is_corpus = file.format not in ("columns", "text") or _has_sentences(file)
        for (word, tag), count in Counter(entries).items():
            lexicon[word][tag] = lexicon[word].get(tag, 0) + count
            if " " in word and not is_corpus:  # A corpus shows that its tokens may hold spaces.
                phrases[word] = None
    if not lexicon:
        hint = "list a word and its tags on each line, with tabs between them."
        raise CorpusError("the lexicon is empty", hint, display_name(str(path)))
    if phrases:
        warn(
            f"{display_name(str(path))}: found {several(len(phrases), 'name')} of several words, "
            f"such as {quote(next(iter(phrases)))}, but a lexicon matches single tokens; "
            "to find such names, give each with its type to `tag --rules`"
        )
    if mapper.suits([tag for tags in lexicon.values() for tag in tags]):
        lexicon = {word: _renamed(uses, mapper) for word, uses in lexicon.items()}
    if least_share and all(max(uses.values()) == 1 for uses in lexicon.values()):
        reason = "it has each word and tag once, so it does not tell which readings are rare"
        warn(f"{display_name(str(path))}: {reason}; --lexicon-share needs a tagged corpus")
    return {word: _common_tags(uses, least_share or 0) for word, uses in lexicon.items()}


def _renamed(uses: dict[str, int], mapper: TagMapper) -> dict[str, int]:
    renamed: dict[str, int] = {}
    for tag, count in zip(mapper.apply([*uses]), uses.values(), strict=True):
        renamed[tag] = renamed.get(tag, 0) + count
    return renamed


def _common_tags(uses: dict[str, int], least_share: float) -> list[str]:
    total, most = sum(uses.values()), max(uses.values())
    return [tag for tag, count in uses.items() if count / total >= least_share or count == most]


def _is_list(file: OpenFile) -> bool:
    """Tell a list of words, each with any number of tags, from a corpus with several columns."""
    if file.format not in ("columns", "text"):
        return False
    table, evidence = find_table(file.head)
    if file.format == "text" or not evidence or len(table.columns) < 2:
        return True
    is_tabbed = all("\t" in line for line in file.head if line)
    if table.separator == SPACES and is_tabbed and not _has_sentences(file):
        return True  # Its names happen to have equally many words.
    if table.header or count_leading_ids(table) or any(map(is_docstart, file.head)):
        return False
    if table.separator not in (TAB, SPACES) and table.quoted:
        return False
    return table.regularity < 1 or len(table.columns) == 2 or not _has_layers(table)


def _has_sentences(file: OpenFile) -> bool:
    return sum(find_table(file.head)[0].starts) > 1


def _has_layers(table: Table) -> bool:
    """Say whether the columns hold different kinds of thing, such as lemmas, POS and entities."""
    words, *others = table.columns
    if not all(map(all, others)):
        return False
    is_entity = {share(cells, is_entity_tag) > 0.9 for cells in others}
    return len(is_entity) > 1 or sum(table.starts) > 1 or len(set(words)) < len(words)


def _listed(file: OpenFile) -> Iterator[tuple[str, str]]:
    for block in file.blocks:
        for number, line in enumerate(block.lines(), block.line):
            line = line.strip(BLANK)
            if not line or (line.startswith("# ") and "\t" not in line and line[-1].islower()):
                continue
            word, tab, rest = line.partition("\t")
            word, *tags = [word.strip(" "), *split_at_spaces(rest)] if tab else line.split(" ")
            is_prose = not tab and file.format == "text" and any(map(str.islower, tags))
            if is_prose or not any(tags):
                hint = "put a tab between a word and each of its tags."
                message = f"expected a word and its tags: {quote(line)}"
                raise CorpusError(message, hint, file.path, number)
            yield from ((word, tag) for tag in tags if tag)


def _collected(file: OpenFile, options: ReadOptions) -> Iterator[tuple[str, str]]:
    for batch in read_file(file, options, "gold").batches:
        if batch.tags:
            yield from zip(batch.words.flat(), batch.tags.flat(), strict=True)
        elif batch.token_count:
            hint = "list a word and its tags on each line, with tabs between them."
            raise CorpusError("found no tags", hint, file.path, int(batch.lines[0]))
