"""Tag files as they are read, in constant memory."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Literal, NamedTuple

from hmmtag.corpus import writer
from hmmtag.corpus.batches import deferred_batches
from hmmtag.corpus.formats import SUGGESTIONS
from hmmtag.corpus.input_batch import Deferred, InputBatch
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.options import OUTPUT_FORMATS, PathLike, ReadOptions, Sources
from hmmtag.errors import OptionError, warn
from hmmtag.lineup import Lineup
from hmmtag.support import progress
from hmmtag.support.threads import in_threads, usable_cores
from hmmtag.support.validation import check_choice, check_count
from hmmtag.tagger import Tagger, decoding_of, reading_for, with_columns_for

if TYPE_CHECKING:
    from hmmtag.combination import Combination

# These list or mark what was found. They can leave some of it out, and have no place for n-best.
_SPAN_FORMATS = ("tsv", "csv", "html", "redacted", "segments", *SUGGESTIONS)


class _Tagged(NamedTuple):
    batch: InputBatch
    output: writer.Output
    impossible: int  # the sentences of probability 0


def tag_files(
    tagger: "Tagger | Combination",
    sources: Sources,
    *,
    to: str | None = None,
    confidence: bool = False,
    nbest: int | None = None,
    tag_level: int | None = None,
    jobs: int | Literal["auto"] = 1,
    format: str | None = None,
    encoding: str | None = None,
    column: str | int | None = None,
    word_column: str | int | None = None,
    tag_map: PathLike | Mapping[str, str] | None = None,
    max_sentences: int | None = None,
    max_length: int | None = None,
    paragraphs: bool = False,
    text_column: str | int | Iterable[str | int] | None = None,
    only: str | Iterable[str] | None = None,
) -> Iterator[bytes]:
    """Yield what the `tag` command writes for files, folders or "-": UTF-8, a piece at a time.

    `tag_map` renames the tags that are written. `only` is a list of tags or entity types, or one
    string with commas between them. `text_column` is a field, or a list of fields. The redacted
    copy of a single file has that file's encoding.
    """
    taggers = _taggers_in(tagger)
    if tag_map is not None and not isinstance(tag_map, Mapping):
        from hmmtag.corpus.tagmap import read_tag_map

        tag_map = read_tag_map(tag_map)
    lineup = Lineup(
        decoding_of(one)._replace(tag_level=tag_level, tag_map=tag_map) for one in taggers
    )
    options = ReadOptions(
        format=format,
        encoding=encoding,
        column=column,
        word_column=word_column,
        max_sentences=max_sentences,
        max_length=max_length,
        paragraphs=paragraphs,
        verbatim=to == "redacted",
    )
    options = with_columns_for(taggers, reading_for(taggers[0], options))
    if to is not None:
        check_choice("output format", to, OUTPUT_FORMATS)
    threads = usable_cores() if jobs == "auto" else check_count("jobs", jobs, 1)
    for name, value in ("nbest", nbest), ("tag_level", tag_level):
        if value is not None:
            check_count(name, value, 1)
    lineup.check(confidence=confidence)
    if tag_map:
        _check_tag_map(tag_map, taggers)
    wanted = None if only is None else _wanted_labels(only, lineup)
    if to == "redacted":
        _check_redaction(lineup, wanted, options, confidence=confidence)
    elif to in SUGGESTIONS:
        _check_suggestions(to, lineup, wanted, confidence=confidence)
    fields = _field_names(text_column)
    run = _Run(lineup, to=to, wanted=wanted, confidence=confidence, nbest=nbest, threads=threads)
    if to is not None or not fields:  # Otherwise the first file decides the format.
        run.check_format(to or "slash")
    outputs = run.outputs(sources, options, fields)
    return outputs if to is None else writer.assembled(to, outputs)


class _Run:
    """Tags and writes the batches of one call of `tag_files`."""

    def __init__(
        self,
        lineup: Lineup,
        *,
        to: str | None,
        wanted: frozenset[str] | None,
        confidence: bool,
        nbest: int | None,
        threads: int,
    ) -> None:
        self.lineup = lineup
        self.to = to
        self.wanted = wanted
        self.confidence = confidence
        self.nbest = nbest
        self.threads = threads
        self.lineup_for = cache(partial(lineup.for_output, has_only=wanted is not None))

    def check_format(self, format: str) -> None:
        _check_format(format, self.lineup_for(format), self.nbest, self.wanted)

    def tag(self, make: Deferred) -> _Tagged:
        batch = make()
        shown = self.lineup_for(self.to or writer.default_output(batch))
        tagging, zeros = shown.tag(batch.text, confidence=self.confidence, nbest=self.nbest or 0)
        output = writer.render(batch, tagging, shown.kind._replace(only=self.wanted), self.to)
        if self.threads > 1:  # Format it on this thread, and not on the one that writes it.
            output = list(output)
        return _Tagged(batch, output, zeros)

    def outputs(self, sources: Sources, options: ReadOptions, fields: list[str]) -> Iterator[bytes]:
        lineup = self.lineup
        work = deferred_batches(sources, options, lineup.conventions, fields)
        if lineup.reads_documents:
            work = _in_documents(work)
        results = in_threads(self.tag, work, self.threads)
        format, impossible, cause, has_opened = self.to, 0, "", False
        with progress.counting("Tagging", "records" if fields else "words") as count:
            for batch, output, zeros in results:
                if not has_opened:
                    format, has_opened = self.to or writer.default_output(batch), True
                    if fields:
                        self.check_format(format)
                    lineup.warn_of_hidden(format, has_only=self.wanted is not None)
                    if opening := writer.opening(format, batch, self.confidence):
                        yield opening
                impossible += zeros
                if zeros and not cause:
                    cause = lineup.missing_symbol(batch.text, batch.source.path, batch.lines)
                count(len(batch.records or ()) if fields else batch.token_count)
                yield from output
                del batch, output  # Free their memory before the next ones are made.
        if format is not None:
            opening = b"" if has_opened else writer.opening(format, None, self.confidence)
            if rest := opening + writer.closing(format):
                yield rest
        lineup.warn_impossible(impossible, cause)


def _taggers_in(tagger: "Tagger | Combination") -> tuple[Tagger, ...]:
    if isinstance(tagger, Tagger):
        return (tagger,)
    from hmmtag.combination import taggers_in

    return taggers_in(tagger)


def _field_names(text_column: str | int | Iterable[str | int] | None) -> list[str]:
    if isinstance(text_column, Iterable) and not isinstance(text_column, str):
        return [str(name) for name in text_column]
    return [] if text_column is None else [str(text_column)]


def _in_documents(work: Iterator[Deferred]) -> Iterator[Deferred]:
    """Hold each batch back until the rest of its documents has been read."""
    from hmmtag.text.surroundings import with_surroundings

    for batch, text in with_surroundings((make() for make in work), lambda batch: batch.text):
        yield partial(replace, batch, text=text)


def _check_format(
    format: str, lineup: Lineup, nbest: int | None, wanted: frozenset[str] | None
) -> None:
    lineup.check(nbest=nbest)
    if wanted is not None and format not in _SPAN_FORMATS:
        message = "--only chooses the rows of a table, the marks on a page, or what to redact"
        raise OptionError(message, "add --to tsv, --to csv, --to html or --to redacted.")
    hint = "add --to jsonl, --to columns or --to conllu."
    if nbest and format in _SPAN_FORMATS:
        raise OptionError(f"{format} output has no place for --nbest", hint)
    decoding = lineup.decodings[-1]
    if nbest and format == "slash" and not decoding.is_plain_viterbi:
        search = "--beam-size" if decoding.beam_size else f"the {decoding.decoder} decoder"
        message = f"word/TAG has no place for {search}'s tags beside --nbest"
        raise OptionError(message, hint)


def _check_tag_map(tag_map: Mapping[str, str], taggers: Iterable[Tagger]) -> None:
    """Warn of a map that renames nothing, as one that lists PER where the tag is B-PER."""
    tags = Lineup(map(decoding_of, taggers)).tags()
    is_applied = bool(tags & set(tag_map.values()) - {"O"})  # as when the model learnt with it
    if tags.isdisjoint(tag_map) and not is_applied:
        examples = quote(" ".join(sorted(tags)[:6]))
        warn(f"--tag-map changes nothing, since it lists none of the tags {examples}")


def _check_redaction(
    lineup: Lineup, wanted: frozenset[str] | None, options: ReadOptions, *, confidence: bool
) -> None:
    if wanted is None and not lineup.has_entities:
        hint = "add -m en-ner or --rules, or name the tags to replace with --only."
        raise OptionError("the model finds no entities to redact", hint)
    if options.max_sentences is not None:
        raise OptionError("a redacted copy has all of its input", "leave out --max-sentences.")
    if confidence:
        raise OptionError("redacted output has no place for --confidence", "add --to csv for that.")


def _check_suggestions(
    tool: str, lineup: Lineup, wanted: frozenset[str] | None, *, confidence: bool
) -> None:
    if wanted is None and not lineup.has_entities:
        hint = "add -m en-ner or --rules, or name the tags to suggest with --only."
        raise OptionError("the model finds no entities to suggest", hint)
    if confidence and tool == "doccano":
        raise OptionError("doccano has no place for --confidence", "leave that out.")


def _wanted_labels(only: str | Iterable[str], lineup: Lineup) -> frozenset[str]:
    """Return the tags or entity types of --only. One that the model never gives is an error."""
    known = sorted(lineup.labels())
    if not isinstance(only, Iterable):
        raise OptionError(f"only cannot be {only!r:.60}", "give a list of tags.")
    if not isinstance(only, str):
        wanted = list(only)
    elif only in known:  # A tag may hold a comma.
        wanted = [only]
    else:
        wanted = [name.strip() for name in only.split(",") if name.strip()]
        if "," in known and ",," in only:  # The Penn Treebank's comma, as in NN,,
            wanted.append(",")
    for name in wanted or [""]:
        if name not in known:
            what = "entity type" if lineup.has_entities else "tag"
            what = f"tag or {what}" if lineup.has_entities and lineup.has_plain_tags else what
            listed = ", ".join(known[:60]) + (", ..." if len(known) > 60 else ".")
            raise OptionError(f"the model has no {what} {name!r}", f"give --only some of {listed}")
    return frozenset(wanted)
