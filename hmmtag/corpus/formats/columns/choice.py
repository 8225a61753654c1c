"""Choose the column of the words and the column of the tags, by what the columns hold.

Every format that has several unnamed columns chooses here, for reading and for tagging alike.

The words are the column that a header names so, or else the first that holds text. The tags are
entities if there are any, then chunks, then the column that a header names, then parts of speech or
other codes. A `label` that is the same all through each sentence gives way to any other tags.
Numbers, names of documents, syntax and text are a last resort. Positions, lemmas and empty columns
are never taken for tags.
"""

from typing import NamedTuple

from hmmtag.corpus.feature_columns import missing_column, taken_column
from hmmtag.corpus.formats.columns.cells import rows_that_keep_their_id
from hmmtag.corpus.formats.columns.contents import (
    KNOWN_TAGS,
    SPANS,
    Content,
    echoes,
    is_score,
)
from hmmtag.corpus.formats.columns.first_rows import NOT_WORDS, FirstRows
from hmmtag.corpus.formats.columns.headers import (
    OTHER_NAMES,
    SENTENCE_NAMES,
    TAG_NAMES,
    WORD_NAMES,
)
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.options import Purpose, ReadOptions, column_index, column_name
from hmmtag.errors import CorpusError
from hmmtag.tags.notations import OUTSIDE_TAGS, standard_tag
from hmmtag.tags.tagsets import (
    Evidence,
    is_punctuation,
    is_tag_shaped,
    share,
    weigh_tags,
)

_POS_NAMES = ("pos", "upos", "xpos")


class Choice(NamedTuple):
    """Columns count from 0."""

    word: int
    tag: int | None
    column: str | None  # the tag column, as a model should remember it
    word_column: str | None  # likewise, if it was given: a name, or such as "2 of 3"
    notes: dict[str, str]  # warnings, by topic
    features: dict[str, int]  # the feature columns, by name


def choose_columns(sample: FirstRows, path: str, options: ReadOptions, purpose: Purpose) -> Choice:
    notes: dict[str, str] = {}
    word, word_name = _given_words(sample, path, options, purpose)
    is_given = word is not None
    if word is None:
        word = _guessed_words(sample, path, notes)
    features = {}
    if purpose != "predicted":
        features = {name: _feature(name, sample, word, path) for name in options.feature_columns}
    if purpose == "words":
        return Choice(
            word, tag=None, column=None, word_column=word_name, notes=notes, features=features
        )
    tags = _TagChooser(sample, word, path, notes)
    if purpose == "predicted":
        tag, column = tags.last()
    elif asked := column_name(options.column):
        tag, column = tags.asked(asked)
    else:
        tag, column = tags.for_model(options) or tags.best(purpose, words_were_given=is_given)
    for name in [name for name, index in features.items() if index == tag]:
        if purpose == "gold" or options.column:
            raise taken_column(name, "tags", path)
        tag = column = None  # The file is yet to be tagged.
    return Choice(word, tag, column, word_column=word_name, notes=notes, features=features)


def _feature(name: str, sample: FirstRows, word: int, path: str) -> int:
    """Find a feature column by its number, its name in the header, or what it holds."""
    if sample.find(name) == word:
        raise taken_column(name, "words", path)
    try:
        return _TagChooser(sample, word, path, {}).asked(name)[0]
    except CorpusError:
        raise missing_column(name, f"rows like {sample.first_row()} lack it", path) from None


def _given_words(
    sample: FirstRows, path: str, options: ReadOptions, purpose: Purpose
) -> tuple[int | None, str | None]:
    """Return the column that --word-column or the model names, and how to remember it."""
    asked = column_name(options.word_column)
    width = len(sample.columns)
    name = _remembered_for(width, asked or options.default_word_column, purpose)
    index = sample.find(name) if name else None
    if purpose == "predicted":
        # The option describes the gold file; a tagger may have written the words alone.
        return (None if index == width - 1 else index), None
    if asked and name and index is None:
        raise _no_column(asked, sample, path)
    if name is None or index is None:
        return None, None
    if column_index(name) is None:
        return index, name
    if sample.names[index] and sample.find(sample.names[index]) == index:
        return index, sample.names[index]
    return index, f"{index + 1} of {width}"


def _remembered_for(width: int, remembered: str | None, purpose: Purpose) -> str | None:
    """A number that a model remembers holds only for tables as wide as its corpus."""
    number, _, of = (remembered or "").partition(" of ")
    if not (number.isdecimal() and of.isdecimal()):
        return remembered
    added = range(3) if purpose == "predicted" else [0]  # A tagger adds a tag and its confidence.
    return number if any(of == str(width - count) for count in added) else None


def _guessed_words(sample: FirstRows, path: str, notes: dict[str, str]) -> int:
    word = sample.likeliest_words()
    if word is None:
        message = f"the header names no column of words: {quote(' '.join(sample.header))}"
        raise CorpusError(message, "choose one with --word-column.", path)
    if sample.names[word] in WORD_NAMES or len(sample.columns) == 1:
        return word
    cells, contents = sample.columns[word], sample.contents
    if contents[word] in KNOWN_TAGS and len({c for c in cells if not is_punctuation(c)}) > 2:
        message = f"no column seems to hold words, only tags: {sample.first_row()}"
        raise CorpusError(message, "name the column of the words with --word-column.", path)
    if contents[word] in (Content.POSITIONS, Content.NUMBERS) and len(contents) > 2:
        notes["words"] = (
            f"no column holds ordinary words, so took them from column {word + 1} of rows like "
            f"{sample.first_row()}; --word-column chooses another"
        )
    # A lemma, or a tag of any spelling, after the words is usual. Other text leaves a doubt.
    rivals = [
        i
        for i, content in enumerate(contents)
        if i != word and content == Content.TEXT and sample.is_full(i)
        if i < word or _is_other_text(cells, sample.columns[i])
    ]
    if rivals and (len(sample.columns) > 2 or word > 0) and not sample.header:
        notes["words"] = (
            f"took the words from column {word + 1} of rows like {sample.first_row()}; "
            f"if they are in column {rivals[0] + 1}, add --word-column {rivals[0] + 1}"
        )
    return word


def _is_other_text(words: list[str], cells: list[str]) -> bool:
    return not echoes(words, cells) and len(set(cells)) >= 0.8 * len(set(words))


class _TagChooser:
    """Each public method returns a column, and the name under which a model should remember it."""

    def __init__(self, sample: FirstRows, word: int, path: str, notes: dict[str, str]) -> None:
        self.sample, self.word, self.path, self.notes = sample, word, path, notes
        self.others = [
            i
            for i, name in enumerate(sample.names)
            if i != word and name not in SENTENCE_NAMES and share(sample.columns[i], is_score) < 0.9
        ]
        self.nested = self._nested_entities()
        self.kinds = {i: self._kind(i) for i in self.others if i not in self.nested}

    def last(self) -> tuple[int | None, str | None]:
        """A tagger adds its tags after all the other columns."""
        if not self.others or self.others[-1] < self.word:
            found = [i for i, kind in self.kinds.items() if kind]
            return (found[-1], self.kinds[found[-1]]) if found else (None, None)
        return self.others[-1], self._kind(self.others[-1])

    def asked(self, name: str) -> tuple[int, str | None]:
        index, kinds = self.sample.find(name), list(self.kinds.values())
        # Nothing but its tags can show that a column without a name is UPOS or XPOS.
        if index is None and (name not in ("upos", "xpos") or {"upos", "xpos"} <= set(kinds)):
            index = self._by_content(name)
        if index is None:
            raise _no_column(name, self.sample, self.path)
        if index == self.word:
            hint = "choose another with --column, or move the words with --word-column."
            raise CorpusError(f"column {index + 1} holds the words", hint, self.path)
        kind = self.kinds.get(index)
        return index, kind if kind in ("ner", "chunk") and kinds.count(kind) == 1 else name

    def for_model(self, options: ReadOptions) -> tuple[int, str | None] | None:
        """Find the column that the model remembers, or else the only one that has its tags."""
        if name := options.default_column:
            index = self.sample.find(name)
            if index not in self.others or self._is_never_tags(index, name):
                index = self._by_content(name)
            if index is not None:
                return index, name
        known = set(options.model_tags)

        def is_known(cell: str) -> bool:
            return cell in known or standard_tag(cell) in known

        fits = []
        for i in self.kinds if known else ():
            telling = [cell for cell in self.sample.columns[i] if cell not in OUTSIDE_TAGS]
            if self.kinds[i] and share(telling, is_known) > 0.8:
                fits.append(i)
        return self._remembered_as(fits[0]) if len(fits) == 1 else None

    def best(self, purpose: Purpose, *, words_were_given: bool) -> tuple[int | None, str | None]:
        sample = self.sample
        named = [i for i in self.kinds if sample.names[i] in TAG_NAMES]
        entities = [i for i, kind in self.kinds.items() if kind == "ner"]
        chunks = [i for i, kind in self.kinds.items() if kind == "chunk"]
        if len(entities or chunks) == 1:
            return self._remembered_as((entities or chunks)[0])
        named = [i for i in named if not self._labels_sentences(i)] or named
        if named:
            return self._remembered_as(named[-1])
        likely = entities or chunks or [i for i in self.kinds if self._weight(i) == Evidence.STRONG]
        # A column before the words must show that it holds tags.
        may_precede = words_were_given or bool(sample.header)
        possible = [
            i
            for i in self.kinds
            if self._weight(i) and (i > self.word or may_precede or self._recurs_as_tags_do(i))
        ]
        if not (likely or possible):
            return self._without_tags(purpose), None
        texts = [i for i in possible if sample.contents[i] not in NOT_WORDS]
        index = (likely or texts or possible)[-1]
        rivals = likely[:-1]
        if not rivals and self.kinds[index] not in ("ner", "chunk"):
            rivals = [i for i in possible if i != index and (i > index or not likely)]
            if likely:  # Features and relations after the tags are usual.
                rivals = [i for i in rivals if sample.contents[i] != Content.SYNTAX]
        if rivals:
            self.notes["tags"] = (
                f"took the words from column {self.word + 1} and the tags from column {index + 1} "
                f"of rows like {sample.first_row()}; "
                f"if the tags are in column {rivals[0] + 1}, add --column {rivals[0] + 1}"
            )
        return self._remembered_as(index)

    def _labels_sentences(self, index: int) -> bool:
        """Say whether a column stays the same all through each sentence, as a sentiment does."""
        sample, cells = self.sample, self.sample.columns[index]
        for name, ids in zip(sample.names, sample.columns, strict=True):
            if name in SENTENCE_NAMES and any(ids):
                inside = rows_that_keep_their_id(ids)
                return bool(inside) and all(cells[i] == cells[i - 1] for i in inside)
        return sample.contents[index] == Content.NAMES

    def _without_tags(self, purpose: Purpose) -> int | None:
        """Say what the last column holds instead of tags, where tags are needed."""
        following = [i for i in self.others if i > self.word and any(self.sample.columns[i])]
        if not following:
            return None
        index = following[-1]
        held = {
            Content.EMPTY: "only placeholders",
            Content.NUMBERS: "positions or head numbers",
            Content.POSITIONS: "positions or head numbers",
            Content.SYNTAX: "dependency relations, features or brackets",
        }.get(self.sample.contents[index], "lemmas")
        if purpose == "gold":
            message = f"found no tags: column {index + 1} seems to hold {held}"
            hint = f"to take it for the tags all the same, add --column {index + 1}."
            raise CorpusError(f"{message}, in rows like {self.sample.first_row()}", hint, self.path)
        # The checks of the first tags warn of lemmas and placeholders.
        is_checked = self.sample.contents[index] in (Content.TEXT, Content.EMPTY)
        return index if is_checked and not self.sample.names[index] else None

    def _weight(self, index: int) -> Evidence:
        """Say how surely a column holds tags. NONE is for one that plainly holds something else."""
        words, cells = self.sample.columns[self.word], self.sample.columns[index]
        content = self.sample.contents[index]
        if self.sample.names[index] in OTHER_NAMES:
            return Evidence.NONE
        if content in KNOWN_TAGS:
            return Evidence.STRONG
        if content in (Content.EMPTY, Content.POSITIONS):
            return Evidence.NONE
        if content == Content.TEXT and len(words) > 2 and echoes(words, cells):
            return Evidence.NONE
        if content in NOT_WORDS or not self.sample.is_full(index):
            return Evidence.WEAK
        if content == Content.CODES and not echoes(words, cells):
            return Evidence.STRONG
        return max(weigh_tags(words, cells), Evidence.WEAK)

    def _recurs_as_tags_do(self, index: int) -> bool:
        if self.sample.contents[index] != Content.TEXT:
            return False
        return bool(weigh_tags(self.sample.columns[self.word], self.sample.columns[index]))

    def _is_never_tags(self, index: int | None, name: str) -> bool:
        """A number that a model remembers may point at anything in another table."""
        return index is None or (
            name.isdecimal() and self.sample.contents[index] == Content.POSITIONS
        )

    def _kind(self, index: int) -> str | None:
        """Name what a column holds, as --column would."""
        content, cells = self.sample.contents[index], self.sample.columns[index]
        if content in SPANS:
            return "chunk" if content == Content.CHUNKS else "ner"
        if content == Content.UPOS:
            return "upos"
        if content == Content.PARTS_OF_SPEECH:
            return "xpos"
        if content not in (Content.CODES, Content.TEXT):
            return None
        words = self.sample.columns[self.word]
        is_shaped = share(cells, is_tag_shaped) > 0.4 and weigh_tags(words, cells)
        return "xpos" if is_shaped or self._weight(index) == Evidence.STRONG else None

    def _by_content(self, name: str) -> int | None:
        fits = [i for i, kind in self.kinds.items() if kind == name]
        if name not in _POS_NAMES:
            return fits[-1] if fits else None
        fits += [i for i, kind in self.kinds.items() if kind in _POS_NAMES]
        familiar = [i for i in fits if self.sample.contents[i] in KNOWN_TAGS]
        return next(iter(familiar + fits), None)

    def _remembered_as(self, index: int) -> tuple[int, str | None]:
        if self.kinds[index] in ("ner", "chunk"):
            return index, self.kinds[index]
        name = self.sample.names[index]
        return index, name if name in _POS_NAMES else None

    def _nested_entities(self) -> set[int]:
        """Find the columns of entities that lie inside those of another, or are far fewer."""
        marked = {
            i: {
                row
                for row, cell in enumerate(self.sample.columns[i])
                if cell not in ("*", *OUTSIDE_TAGS)
            }
            for i in self.others
            if self.sample.contents[i] in (Content.ENTITIES, Content.BRACKETS)
        }
        most = max(marked.values(), key=len, default=set())
        return {i for i, rows in marked.items() if rows < most or 3 * len(rows) < len(most)}


def _no_column(name: str, sample: FirstRows, path: str) -> CorpusError:
    headers = f", or one of {quote(', '.join(sample.header))}" if sample.header else ""
    hint = f"give a number from 1 to {len(sample.columns)}{headers}."
    if len(sample.columns) == 1:
        hint = "give every row the same columns, such as a word, a tab and a tag."
    return CorpusError(f"there is no column {quote(name)}", hint, path)
