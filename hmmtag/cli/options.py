"""Flags that several commands share."""

import os
from collections.abc import Callable
from dataclasses import fields, replace
from math import isfinite
from typing import Any, TypeVar

import click

from hmmtag.cli.messages import note
from hmmtag.corpus.options import FORMATS, UNTAGGED_FORMATS, ReadOptions
from hmmtag.corpus.sentence import Sentence
from hmmtag.decoding import CONTEXTS, DECODERS
from hmmtag.errors import CorpusError, OptionError, OutputError
from hmmtag.model.storage.model_file import BUNDLED
from hmmtag.support.arrays import prefer_huge_pages
from hmmtag.support.atomic import check_writable, is_stream, replacing
from hmmtag.support.progress import tracked
from hmmtag.tagger import Tagger, load
from hmmtag.tags.schemes import SCHEMES

Function = TypeVar("Function", bound=Callable[..., Any])
FILE = click.Path(readable=False)  # Missing files are bad data, not bad usage.
_COLUMNS = ("upos", "xpos", "upos+feats", "pos", "chunk", "ner")


def _together(*options: Callable[[Any], Any]) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for option in reversed(options):
            function = option(function)
        return function

    return decorate


def whole(
    flag: str, least: int, help: str, default: int | None = None, metavar: str = "N"
) -> Callable[[Any], Any]:
    """Return an option that takes a whole number."""

    def check(_: click.Context, __: click.Parameter, value: int | None) -> int | None:
        if value is not None and value < least:
            raise click.BadParameter(f"it must be {least} or more.")
        if value is not None and value >= 2**31 and flag != "--seed":
            raise click.BadParameter(f"{value} is too large.")
        return value

    shown: dict[str, Any] = {"metavar": metavar, "show_default": True, "help": help}
    return click.option(flag, type=int, default=default, callback=check, **shown)


def _check_sources(ctx: click.Context, __: click.Parameter, sources: tuple[str, ...]) -> Any:
    """Explain two slips: a model, or a sentence, in the place of a file."""
    if ctx.resilient_parsing:  # The shell is completing a word.
        return sources
    for source in sources:
        if source.endswith(".npz"):
            flags = [param.opts[0] for param in ctx.command.params if _takes_npz(param, ctx)]
            hint = f"put its flag before it: {' or '.join(flags)}."
            raise CorpusError("this is a model, not text", hint, source)
        if " " in source and not (os.path.exists(source) or os.path.dirname(source)):
            hint = 'check the path. Text itself goes to standard input: echo "..." | hmmtag tag'
            raise CorpusError("no such file or folder", hint, source)
    return sources


def _takes_npz(param: click.Parameter, ctx: click.Context) -> bool:
    if param.name == "output":
        return ctx.command.name != "tag"
    return param.metavar == "MODEL" or param.name == "clusters"


def _complete_model(ctx: click.Context, param: click.Parameter, start: str) -> list[Any]:
    names = [name for name in BUNDLED if name.startswith(start)]
    if names and start.startswith("en-"):
        return names
    return FILE.shell_complete(ctx, param, start)


def inputs(name: str, *, required: bool = True) -> Callable[[Any], Any]:
    metavar = f"{name}..." if required else f"[{name}]..."
    return click.argument(
        "sources", nargs=-1, required=required, type=FILE, metavar=metavar, callback=_check_sources
    )


def _refuse_sources(ctx: click.Context, __: click.Parameter, sources: tuple[str, ...]) -> None:
    if sources and not ctx.resilient_parsing:
        ctx.fail(f"Unexpected argument {sources[0]!r}. A model goes after -m.")


no_inputs = click.argument(
    "sources", nargs=-1, metavar="", expose_value=False, callback=_refuse_sources
)


def model_option(*flags: str, help: str, multiple: bool = False) -> Callable[[Any], Any]:
    return click.option(
        *flags,
        type=FILE,
        metavar="MODEL",
        multiple=multiple,
        shell_complete=_complete_model,
        help=help,
    )


def output(help: str, *, required: bool = False) -> Callable[[Any], Any]:
    return click.option("-o", "--output", type=FILE, metavar="FILE", required=required, help=help)


def plot(what: str) -> Callable[[Any], Any]:
    return click.option("--plot", type=FILE, metavar="FILE", help=f"Draw {what}, as PNG or SVG.")


MODEL_HELP = f"{', '.join(BUNDLED)}, a .npz file, a hand-written .json, or hf:NAME."
model = model_option("-m", "--model", help=f"{MODEL_HELP}  [default: en-upos]")
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
strict = click.option("--strict", is_flag=True, help="Count only well-formed entities.")
predicted_column = click.option(
    "--predicted-column", metavar="NAME|N", help="The column of the tags in --predicted."
)
scored_types = click.option("--only", metavar="TYPE,...", help="Score only these entity types.")
scored_level = whole("--tag-level", 1, "Score the first N levels of tags such as V__VM__VF.")
paragraphs = click.option(
    "--paragraphs", is_flag=True, help="Join hard-wrapped lines; a blank line ends a paragraph."
)

# These arrive as keyword arguments named as the fields of ReadOptions.
reading = _together(
    click.option(
        "--format",
        type=click.Choice(FORMATS),
        metavar="NAME",
        help=f"{', '.join(FORMATS)}. Detected if left out.",
    ),
    click.option("--encoding", metavar="NAME", help="Detected if left out."),
    click.option(
        "--column",
        metavar="NAME|N",
        shell_complete=lambda _, __, start: [name for name in _COLUMNS if name.startswith(start)],
        help=f"The column of the tags: {', '.join(_COLUMNS)}, or a number from 1.",
    ),
    click.option("--word-column", metavar="NAME|N", help="The column of the words."),
    click.option("--tag-map", type=FILE, metavar="FILE", help="Rename tags: old, tab, new."),
    whole("--max-sentences", 0, "Read only the first N sentences."),
    whole("--max-length", 1, "Leave out longer sentences (tag and score cut them up)."),
)

skip_bad = click.option(
    "--skip-bad", is_flag=True, help="Leave out each sentence that has a broken line."
)

# These arrive as the keyword arguments of `taggers.with_decoding`.
decoding = _together(
    click.option("--decoder", type=click.Choice(DECODERS), help="[default: viterbi]"),
    click.option(
        "--beam",
        type=float,
        metavar="NATS",
        help="Drop paths this far behind the best; inf is exact.  [default: by model]",
    ),
    whole("--beam-size", 1, "Keep only the K best cells at each word.", metavar="K"),
    click.option("--lexicon", type=FILE, metavar="FILE", help="Limit listed words to their tags."),
    click.option(
        "--scheme", type=click.Choice(SCHEMES), help="Of entity tags, as written or scored."
    ),
    click.option(
        "--context",
        type=click.Choice(CONTEXTS),
        help="With document, a name's other mentions vote on its type.  [default: sentence]",
    ),
    click.option(
        "--rules",
        type=FILE,
        metavar="SOURCE",
        multiple=True,
        help="Also find these entities: a FILE of names and types or of spaCy patterns, TYPE=FILE "
        "of names, or en for dates, amounts and addresses. Repeat it for more.",
    ),
    click.option("--ignore-case", is_flag=True, help="Match the names of --rules in any case."),
)


def load_tagger(name: str | None) -> Tagger:
    prefer_huge_pages()
    return load() if name is None else load(name)


def print_json(value: object) -> None:
    """Print strict JSON, in which the logarithm of 0 is null."""
    import json

    def finite(item: Any) -> Any:
        if isinstance(item, dict):
            return {key: finite(part) for key, part in item.items()}
        if isinstance(item, list | tuple):
            return list(map(finite, item))
        return None if isinstance(item, float) and not isfinite(item) else item

    click.echo(json.dumps(finite(value), indent=2))


def take_reading(arguments: dict[str, Any]) -> ReadOptions:
    """Remove the flags about reading from a command's arguments."""
    names = [field.name for field in fields(ReadOptions) if field.name in arguments]
    return ReadOptions(**{name: arguments.pop(name) for name in names})


def check_predicted_column(reading: ReadOptions, *, has_predictions: bool) -> None:
    if reading.predicted_column is not None and not has_predictions:
        message = "--predicted-column is for a file of predictions"
        raise OptionError(message, "add --predicted FILE, or drop it.")


def read_held_out(path: str, reading: ReadOptions) -> list[Sentence]:
    """Read all of a --dev or --test file, in the way that the main input is read."""
    from hmmtag.corpus.reader import read_sentences

    whole_file = replace(reading, max_sentences=None, max_length=None, paragraphs=False)
    if reading.format in UNTAGGED_FORMATS:  # That describes only the untagged input.
        whole_file = replace(whole_file, format=None)
    sentences = read_sentences(path, whole_file, need_tags=True)
    return list(tracked(sentences, "Reading", "sentences"))


def check_model_output(path: str) -> None:
    """Fail before the work if the model could not be saved, or would replace what is no model."""
    check_writable(path)
    if path.lower().endswith(".json"):
        hint = "save a .npz; `inspect --export` then writes a first-order model as JSON."
        raise OptionError("a model is saved as .npz, not as JSON", hint, path)
    # `train -o *.conllu`, with the model's name forgotten, must not cost the first corpus.
    if os.path.isfile(path) and not path.endswith(".npz") and not is_stream(path):
        with open(path, "rb") as file:
            if file.read(2) not in (b"", b"PK"):
                hint = "give -o a name that ends in .npz."
                raise OutputError("this file is not a model, and would be replaced", hint, path)


def check_plot(path: str | None) -> None:
    if path is not None:
        from hmmtag.cli.output import plots

        plots.check_plot(path)
        check_writable(path)


def save_plot(path: str, picture: bytes) -> None:
    with replacing(path) as file:
        file.write(picture)
    note(f"Saved {path}")
