"""Keep a command from writing over a file that it reads.

`check_outputs` runs before every command. Each flag that takes a path counts as an input, unless
OUTPUTS names it, so a new input needs no code here, and a new output needs only its name.
"""

import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from itertools import combinations

import click

from hmmtag.corpus.io.files import STDIN, file_behind, list_files
from hmmtag.corpus.io.pairs import partner_of
from hmmtag.errors import CorpusError, OptionError
from hmmtag.support.atomic import is_stream

OUTPUTS = ("output", "plot", "export", "diagram")
# The input that a command's -o may replace. `tag` asks in_place.py whether all of it is kept.
_REPLACEABLE = {"train": "update", "em": "init", "tag": "sources"}
# In a folder of texts, such a file is the result of an earlier run.
_RESULT_ENDINGS = (".npz", ".png", ".svg")


def check_outputs(ctx: click.Context) -> None:
    """Fail if a file that the command writes is one that it reads, or is written twice."""
    paths = {param: _paths_given(ctx, param) for param in ctx.command.params}
    inputs = {param: given for param, given in paths.items() if param.name not in OUTPUTS}
    outputs = [(param, path) for param in paths if param.name in OUTPUTS for path in paths[param]]
    for output, path in outputs:
        replaceable = _REPLACEABLE.get(ctx.command.name or "") if output.name == "output" else None
        for param, given in inputs.items():
            if param.name != replaceable and is_input(path, given):
                raise refusal(path, f"the output would replace {_describe(param)}")
    for (first, path), (second, other) in combinations(outputs, 2):
        if os.path.realpath(path) == os.path.realpath(other) and not is_stream(path):
            raise refusal(path, f"{first.opts[-1]} and {second.opts[-1]} name the same file")
    if _is_among(file_behind(sys.stdout), [p for given in inputs.values() for p in given]):
        hint = "send it to another file. The shell's > empties a file before it can be read."
        raise OptionError("standard output goes to a file that is also an input", hint)


def is_input(path: str, inputs: Iterable[str]) -> bool:
    """Say whether a file is one of `inputs`: by any name or link, inside a folder, or as "-"."""
    return path != STDIN and _is_among(_status(path), inputs)


def refusal(path: str, message: str) -> OptionError:
    return OptionError(message, "write to another name.", path)


def _paths_given(ctx: click.Context, param: click.Parameter) -> list[str]:
    value = ctx.params.get(param.name or "")
    values = list(value) if isinstance(value, tuple | list) else [value]
    paths = [path for path in values if isinstance(path, str)]
    if param.name == "rules":  # Each is FILE, or TYPE=FILE.
        return [*paths, *(path.partition("=")[2] for path in paths)]
    if not isinstance(param.type, click.Path):
        return []
    if param.metavar == "MODEL":  # It may be hf:FOLDER.
        return [path.removeprefix("hf:") for path in paths]
    return [STDIN] if param.name == "sources" and value == () else paths


def _describe(param: click.Parameter) -> str:
    if param.name == "sources":
        return "its own input"
    return f"the {'model' if param.metavar == 'MODEL' else 'file'} that {param.opts[-1]} names"


def _is_among(target: os.stat_result | None, inputs: Iterable[str]) -> bool:
    if target is None:
        return False
    found = map(_status, _files_of(inputs))
    return any(status is not None and os.path.samestat(target, status) for status in found)


def _files_of(inputs: Iterable[str]) -> Iterator[str]:
    for path in inputs:
        if path == STDIN or not os.path.isdir(path):
            yield path
            # One file of a brat pair brings the other.
            partners = partner_of(path, ".ann", ".txt"), partner_of(path, ".txt", ".ann")
            yield from filter(None, partners)
            continue
        # The warnings and errors come again when the folder is read.
        with warnings.catch_warnings(action="ignore"):
            try:
                files = list_files(path)
            except CorpusError:
                files = []
        yield from (file for file in files if not file.lower().endswith(_RESULT_ENDINGS))


def _status(path: str) -> os.stat_result | None:
    """Return the status of a regular file. Nothing is lost by writing to a terminal or a pipe."""
    if path == STDIN:
        return file_behind(sys.stdin)
    return os.stat(path) if os.path.isfile(path) else None
