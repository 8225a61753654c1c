"""The commands as a group, and what becomes of errors, warnings and signals."""

import errno
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from importlib import import_module
from typing import Any, NoReturn

import click

from hmmtag import __version__
from hmmtag.cli.messages import note, quiet_option, shout, shows_progress
from hmmtag.cli.repeats import warn_of_repeats
from hmmtag.errors import HmmtagError, HmmtagWarning, OptionError
from hmmtag.support import progress

_IS_WINDOWS = sys.platform == "win32"

COMMANDS = (
    "train",
    "tag",
    "eval",
    "compare",
    "baseline",
    "em",
    "cluster",
    "score",
    "sample",
    "inspect",
)


class Commands(click.Group):
    """Imports a command only when it is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"hmmtag.cli.commands.{cmd_name}").command
        return _with_checks(command)

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}. Choose from {', '.join(COMMANDS)}.")
        ctx.meta["arguments"] = args[1:]
        return super().resolve_command(ctx, args)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _explaining_failure(ctx):  # --help and --version print from here.
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        with _explaining_failure(ctx), warnings.catch_warnings():
            warnings.simplefilter("default", HmmtagWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}", ctx)
            with progress.shown(lambda: shows_progress(ctx)):
                super().invoke(ctx)
            print(end="", flush=True)


def _with_checks(command: click.Command) -> click.Command:
    """Return a copy of a command that first makes the checks that every command needs."""

    def check_and_run(**arguments: Any) -> None:
        from hmmtag.cli.overwriting import check_outputs

        ctx = click.get_current_context()
        warn_of_repeats(ctx, ctx.meta["arguments"])
        check_outputs(ctx)
        assert command.callback is not None
        command.callback(**arguments)

    checked = copy(command)
    checked.callback = check_and_run
    return checked


@contextmanager
def _explaining_failure(ctx: click.Context) -> Iterator[None]:
    try:
        yield
    except HmmtagError as error:
        _end(ctx, 2 if isinstance(error, OptionError) else 1, str(error))
    except MemoryError:
        _end(ctx, 1, f"out of memory\nHint: {_how_to_save_memory(ctx)}")
    except BrokenPipeError:
        _end(ctx, 141)  # As if by SIGPIPE: the reader has all that it wants.
    except KeyboardInterrupt:
        _end(ctx, 130)
    except OSError as error:
        if _IS_WINDOWS and error.errno == errno.EINVAL and error.filename is None:
            _end(ctx, 141)  # There, this is what writing to a closed pipe raises.
        _end(ctx, 1, f"{error.filename or 'cannot write'}: {error.strerror or error}")


def _how_to_save_memory(ctx: click.Context) -> str:
    command = Commands().get_command(ctx, ctx.invoked_subcommand or "")
    if command and any(param.name == "max_length" for param in command.params):
        return "use less data, or cut long sentences: --max-length."
    return "ask for less, or use a smaller model."


def _end(ctx: click.Context, status: int, error: str = "") -> NoReturn:
    if error:
        shout(f"Error: {error}")
    ctx.exit(status)


def stop_quietly_on_signals() -> None:
    """Unwind on a request to stop, so that no temporary file stays behind."""

    def stop(number: int, _: object) -> NoReturn:
        raise SystemExit(128 + number)

    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, stop)


@click.group(
    cls=Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="""\b
Examples:
  echo "Janet will back the bill." | hmmtag tag
  hmmtag train train.conllu -o model.npz
  hmmtag eval test.conllu -m model.npz

\b
Shell completion (or zsh_source, fish_source):
  eval "$(_HMMTAG_COMPLETE=bash_source hmmtag)"
""",
)
@click.version_option(__version__, prog_name="hmmtag", message="%(prog)s %(version)s")
@quiet_option
def cli() -> None:
    """Tag parts of speech and named entities, with HMMs, MEMMs and CRFs."""
