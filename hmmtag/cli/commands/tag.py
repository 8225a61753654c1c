import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from importlib import import_module
from itertools import chain
from typing import TYPE_CHECKING, Any, BinaryIO

import click

from hmmtag.cli import options
from hmmtag.cli.messages import invite_typing, quiet_option
from hmmtag.cli.overwriting import is_input
from hmmtag.cli.taggers import (
    combined,
    take_decoding,
    with_decoding,
)
from hmmtag.corpus.detect import detect
from hmmtag.corpus.io.files import ending_of
from hmmtag.corpus.options import OUTPUT_FORMATS, ReadOptions, column_name
from hmmtag.errors import OptionError, warn
from hmmtag.streaming import tag_files
from hmmtag.support import progress
from hmmtag.support.atomic import replacing
from hmmtag.tagger import Tagger

if TYPE_CHECKING:
    from hmmtag.combination import Combination

_PACKERS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_FORMAT_OF_ENDING = {f".{format}": format for format in OUTPUT_FORMATS}
# The format that each ending promises, and what such output is read back as.
_PROMISED = {
    ".csv": ("csv", "columns"),
    ".tsv": ("tsv", "columns"),
    ".conllu": ("conllu", "conllu"),
    **dict.fromkeys([".jsonl", ".ndjson", ".json"], ("jsonl", "jsonl")),
    **dict.fromkeys([".html", ".htm"], ("html", None)),
}


def _parse_jobs(_: click.Context, __: click.Parameter, value: str) -> int | str:
    if value == "auto":
        return value
    with suppress(ValueError):
        if 1 <= int(value) < 2**31:
            return int(value)
    raise click.BadParameter("it must be 1 or more, or auto.")


@click.command(
    "tag",
    epilog="""\b
Examples:
  echo "Janet will back the bill." | hmmtag tag
  hmmtag tag -m en-ner reviews.csv --text-column text -o names.csv
  hmmtag tag -m en-ner story.txt --to html -o story.html
  hmmtag tag -m en-ner --rules en story.txt --to redacted -o public.txt
  hmmtag tag -m en-ner --rules en --rules ORG=firms.txt story.txt --to csv
  hmmtag tag -m en-upos -m en-xpos -m en-ner story.txt --to conllu
  hmmtag tag -m en-ner notes.txt --to doccano -o suggestions.jsonl
  hmmtag tag story.txt --to tsv --only NOUN,PROPN
  hmmtag tag -m model.npz test.conllu -o tagged.conllu
  hmmtag tag -m en-xpos --to jsonl --confidence --nbest 3 story.txt
""",
)
@options.inputs("FILE", required=False)
@options.model_option(
    "-m",
    "--model",
    "models",
    multiple=True,
    help=f"{options.MODEL_HELP} Repeat it to tag with several.  [default: en-upos]",
)
@options.output("Write here, not to standard output. It may be the input, if all of that is kept.")
@click.option(
    "--to",
    type=click.Choice(OUTPUT_FORMATS),
    metavar="NAME",
    help=f"{', '.join(OUTPUT_FORMATS)}.  [default: like the input]",
)
@click.option(
    "--text-column",
    metavar="NAME|N",
    multiple=True,
    help="Tag the raw text in this field of CSV, TSV or JSON, and keep the others. "
    "Write a.b for a nested field. Repeat it for several.",
)
@click.option(
    "--only", metavar="TAG,...", help="List, mark, redact or suggest only these types or tags."
)
@click.option("--confidence", is_flag=True, help="Add the probability of each tag and entity.")
@options.whole("--nbest", 1, "Add the N likeliest tag sequences.")
@options.whole("--tag-level", 1, "Print the first N levels of tags such as V__VM__VF.")
@options.paragraphs
@click.option(
    "--jobs",
    type=str,
    default=1,
    show_default=True,
    metavar="N|auto",
    callback=_parse_jobs,
    help="Tag in N threads, or in one for each core; the output is the same.",
)
@options.decoding
@options.reading
@quiet_option
def command(
    sources: tuple[str, ...],
    models: tuple[str, ...],
    output: str | None,
    **rest: Any,
) -> None:
    """Tag text, from files or standard input."""
    decoding = take_decoding(rest) | {"scheme": rest.pop("scheme")}
    if output is not None:
        rest["to"] = _format_for(output, sources, rest)
    for_lexicon = ReadOptions(encoding=rest["encoding"], column=rest["column"])
    taggers = [options.load_tagger(name) for name in models or [None]]
    tagger: Tagger | Combination
    if len(taggers) == 1:
        tagger = with_decoding(taggers[0], for_lexicon, **decoding)
    else:
        tagger = combined(taggers, for_lexicon, decoding)
    own, asked = taggers[-1].settings["column"], column_name(rest["column"])
    if {own, asked} == {"upos", "xpos"} and rest["tag_map"] is None:
        warn(f"the model gives {own} tags, whatever --column says; -m en-{asked} gives {asked}")
    invite_typing(sources)
    chunks = tag_files(tagger, sources or "-", **rest)
    with (
        _hiding_progress(output),
        replacing("-" if output is None else output) as raw,
        _packing(raw, output or "") as file,
    ):
        if raw.isatty():
            from hmmtag.cli.output.terminal import plain_chunks

            chunks = plain_chunks(chunks)
        elif output and rest["to"] is None and ending_of(output) in _PROMISED:
            chunks = _checking_name(output, chunks)
        for chunk in chunks:
            file.write(chunk)
            file.flush()


def _format_for(output: str, sources: tuple[str, ...], flags: dict[str, Any]) -> str | None:
    """Return the format to write to a file, having checked that no input is lost by that."""
    if output.lower().endswith(".npz"):
        raise OptionError("-o names a model, but tag writes text", "to use it, give -m.", output)
    to: str | None = flags["to"]
    has_text_column = bool(flags["text_column"])
    if has_text_column and to is None:
        to = _FORMAT_OF_ENDING.get(ending_of(output))
    if not is_input(output, sources or ["-"]):
        return to
    from hmmtag.cli.in_place import format_in_place

    reading = options.take_reading(dict(flags))
    return format_in_place(output, to, reading, has_text_column=has_text_column)


def _checking_name(output: str, chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Warn if the output, whose format follows the input's, is not what its name promises."""
    first = next(chunks, b"")
    head = first[: 2**16].decode(errors="replace").strip().splitlines()
    with warnings.catch_warnings(action="ignore"):
        found = detect(head, output, "gold", ReadOptions())
    format, read_as = _PROMISED[ending_of(output)]
    if head and found != read_as:
        warn(f"{output}: in spite of its name, this is not {format}; for that, add --to {format}")
    return chain([first], chunks)


def _hiding_progress(output: str | None) -> AbstractContextManager[None]:
    """Output on the terminal is its own sign of progress, and a count would garble it."""
    if output in (None, "-") and sys.stdout and sys.stdout.isatty():
        return progress.shown(lambda: False)
    return nullcontext()


def _packing(file: BinaryIO, name: str) -> AbstractContextManager[Any]:
    """Compress as the name's ending says."""
    module = _PACKERS.get(os.path.splitext(name)[1].lower())
    if module == "gzip":
        import gzip

        return gzip.GzipFile("", "wb", 6, file, mtime=0)  # The same input gives the same bytes.
    return import_module(module).open(file, "wb") if module else nullcontext(file)
