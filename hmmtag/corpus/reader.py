"""Stream the sentences of a corpus, whatever its format."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hmmtag.corpus.batch import Batch, SentenceStream
from hmmtag.corpus.checks import doubt_about, doubt_about_breaks
from hmmtag.corpus.detect import open_file, read_file
from hmmtag.corpus.folders import list_corpus_files
from hmmtag.corpus.formats.base import OpenFile, Reading
from hmmtag.corpus.formats.builder import BadLines
from hmmtag.corpus.io.files import display_name
from hmmtag.corpus.io.pairs import partner_of
from hmmtag.corpus.options import (
    ColumnList,
    PathLike,
    Purpose,
    ReadOptions,
    Sources,
    column_name,
    feature_column_names,
    needs_tags,
)
from hmmtag.corpus.remarks import Remarks
from hmmtag.corpus.sentence import Sentence, Source
from hmmtag.corpus.tag_inventory import TagInventory
from hmmtag.corpus.tagmap import TagMapper
from hmmtag.errors import CorpusError, several, warn
from hmmtag.text.tokens import Tokens

_CHECKED_TOKENS = 300


def read(
    source: Sources,
    *,
    format: str | None = None,
    encoding: str | None = None,
    column: str | int | None = None,
    word_column: str | int | None = None,
    tag_map: PathLike | Mapping[str, str] | None = None,
    max_sentences: int | None = None,
    max_length: int | None = None,
    skip_bad: bool = False,
    feature_columns: ColumnList | None = None,
) -> Iterator[Sentence]:
    """Stream the sentences of a file, a folder, "-" (standard input), or a list of those.

    The format and encoding are detected unless given. `column` is a name such as "xpos" or "ner",
    or a number from 1. Sentences of over `max_length` words are left out. Where the input has no
    tags, `Sentence.tags` is None. Bad input raises CorpusError; with `skip_bad`, a sentence that
    has a broken line is left out instead, and one warning counts those. `feature_columns` names
    other columns to keep in `Sentence.columns`, for a model that reads them.
    """
    options = ReadOptions(
        format=format,
        encoding=encoding,
        column=column,
        word_column=word_column,
        tag_map=tag_map,
        max_sentences=max_sentences,
        max_length=max_length,
        skip_bad=skip_bad,
        feature_columns=dict.fromkeys(feature_column_names(feature_columns), ()),
    )
    return SentenceStream(read_batches(source, options, "any"))


def read_sentences(
    sources: Sources, options: ReadOptions, *, need_tags: bool
) -> Iterator[Sentence]:
    """Stream tagged sentences, of which there must be some; or words alone."""
    return SentenceStream(read_batches(sources, options, "gold" if need_tags else "words"))


def read_predicted(sources: Sources, options: ReadOptions) -> Iterator[Sentence]:
    """Stream a tagger's output. `options` are the gold file's, and apply where they fit."""
    return SentenceStream(read_batches(sources, options, "predicted"))


def read_batches(sources: Sources, options: ReadOptions, purpose: Purpose) -> Iterator[Batch]:
    """Stream a corpus in small batches, none of them empty. `as_batches` makes large ones."""
    paths = list_corpus_files(sources, options, purpose)
    corpus = _CorpusReader(options, purpose)
    too_long = count = 0
    most = options.max_sentences
    for batch in corpus.batches(paths if most != 0 else []):
        kept = np.arange(batch.sentence_count)
        if options.max_length is not None:
            kept = kept[np.diff(batch.words.bounds) <= options.max_length]
        seen = batch.sentence_count
        if most is not None and count + len(kept) >= most:
            kept = kept[: most - count]
            seen = int(kept[-1]) + 1
        too_long += seen - len(kept)
        count += len(kept)
        if len(kept):
            yield batch if len(kept) == batch.sentence_count else batch.select(kept)
        if count == most:
            break
    name = display_name(paths[0]) if len(paths) == 1 else None
    if not count and not too_long and (first := corpus.bad_lines.first):
        message = f"every sentence has a broken line: {first.message}"
        raise CorpusError(message, first.hint, first.path, first.line)
    corpus.report(name)
    if not count and needs_tags(purpose):
        if too_long:
            message = f"every sentence has more than {options.max_length} words"
            raise CorpusError(message, "raise --max-length.", name)
        hint = "give a file of tagged sentences, or a folder of such files."
        raise CorpusError("the corpus is empty: found no sentences", hint, name)
    if too_long:
        left_out = several(too_long, "sentence")
        warn(f"left out {left_out} longer than --max-length {options.max_length}")


class _CorpusReader:
    """Reads one file after another, and checks and renames their tags."""

    def __init__(self, options: ReadOptions, purpose: Purpose) -> None:
        self.options = options
        self.purpose = purpose
        self.mapper = TagMapper(options, lenient=purpose == "predicted")
        self.inventory = TagInventory()
        self.bad_lines = BadLines(skip=options.skip_bad, can_skip=True)
        self.remarks = Remarks()
        self.warned: set[str] = set()  # topics; one warning is enough for a folder of like files

    def batches(self, paths: list[str]) -> Iterator[Batch]:
        for path in paths:
            yield from self._file_batches(path)

    def report(self, name: str | None) -> None:
        """Give the warnings that needed the whole corpus."""
        if first := self.bad_lines.first:
            warn(
                f"left out {several(self.bad_lines.count, 'sentence')} with a broken line; "
                f"the first is {first.path}:{first.line}: {first.message}"
            )
        self.remarks.report()
        self.mapper.report(name)
        self.inventory.report()

    def _file_batches(self, path: str) -> Iterator[Batch]:
        file = open_file(
            path, self.options, self.purpose, bad_lines=self.bad_lines, remarks=self.remarks
        )
        if self.purpose == "predicted" and self.options.predicted_column is not None:
            reading = self._read_named_predictions(file)
        else:
            reading = read_file(file, self.options, self.purpose, self.warned)
        source = Source(
            file.path, file.format, reading.column, self.mapper.mapping, reading.word_column
        )
        is_first, is_mapped, has_opened = True, False, False
        for batch in reading.batches:
            if not batch.token_count:
                continue
            batch.source = source
            if not has_opened:
                batch.text, has_opened = batch.text.opening_a_document(), True
            if self.purpose == "words":
                batch.tags = None
            elif batch.tags is None:
                self._check_untagged(batch)
            else:
                if is_first:
                    is_first, is_mapped = False, self.mapper.suits(batch.tags.types)
                    if batch.passages is None:  # Spans have no columns to be mixed up.
                        self._check_first_tags(batch.words, batch.tags, source)
                if is_mapped:
                    batch.tags = self.mapper.rename(batch.tags)
                self.inventory.add(batch.tags, batch.lines, file.path)
            yield batch

    def _read_named_predictions(self, file: OpenFile) -> Reading:
        """Read --predicted-column as strictly as --column is read in a gold file."""
        column = column_name(self.options.predicted_column)
        words = column_name(self.options.word_column) or self.options.default_word_column
        options = replace(
            self.options,
            column=column,
            word_column=None,
            feature_columns={},
            default_word_column=None if words == column else words,
        )
        try:
            return read_file(file, options, "gold", self.warned)
        except CorpusError as error:
            hint = error.hint.replace("--column", "--predicted-column")
            raise CorpusError(error.message, hint, error.path, error.line) from None

    def _check_untagged(self, batch: Batch) -> None:
        if self.purpose == "any" and self.options.column is None:
            return
        hint = "if it is tagged, name its format with --format: columns, slash or jsonl."
        if batch.format in ("columns", "jsonl", "conllu", "lists", "layers", "webanno"):
            hint = "name the columns of the words and tags with --word-column and --column."
        elif spans := partner_of(batch.path or "", ".txt", ".ann"):
            hint = f"its spans are in {spans}, so name that file or the folder."
        message = f"found no tags in this file, which reads as {batch.format}"
        raise CorpusError(message, hint, batch.path, int(batch.lines[0]))

    def _check_first_tags(self, words: Tokens, tags: Tokens, source: Source) -> None:
        if "doubt" in self.warned:
            return
        doubt = doubt_about(
            words.flat()[:_CHECKED_TOKENS],
            tags.flat()[:_CHECKED_TOKENS],
            words_were_given=bool(source.word_column or self.options.word_column),
        )
        if doubt := doubt or doubt_about_breaks(words):
            self.warned.add("doubt")
            warn(f"{source.path}: {doubt}")
