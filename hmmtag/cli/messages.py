"""What goes to standard error: notes and warnings. `-q` silences them, and progress too."""

import sys

import click


def _remember_quiet(ctx: click.Context, _: click.Parameter, value: bool) -> None:
    if value:
        ctx.meta["quiet"] = True


quiet_option = click.option(
    "-q",
    "--quiet",
    is_flag=True,
    expose_value=False,
    callback=_remember_quiet,
    help="Print no progress or warnings.",
)


def _is_quiet(ctx: click.Context | None = None) -> bool:
    return bool((ctx or click.get_current_context()).meta.get("quiet"))


def shows_progress(ctx: click.Context | None = None) -> bool:
    return not _is_quiet(ctx) and sys.stderr is not None and sys.stderr.isatty()


def shout(text: str) -> None:
    """Print even when quiet. The text may quote a file, so its control codes are spelled out."""
    lines = text.split("\n")
    if not all(map(str.isprintable, lines)):
        from hmmtag.cli.output.terminal import plain

        lines = list(map(plain, lines))
    if "tqdm" in sys.modules:  # A bar may be on the line.
        sys.modules["tqdm"].tqdm.write("\n".join(lines), sys.stderr)
    elif sys.stderr:
        print(*lines, sep="\n", file=sys.stderr, flush=True)


def note(text: str, ctx: click.Context | None = None) -> None:
    if not _is_quiet(ctx):
        shout(text)


def invite_typing(sources: tuple[str, ...]) -> None:
    """Say why nothing happens, if the input is to come from the keyboard."""
    if not sources and sys.stdin and sys.stdin.isatty():
        note("Type a sentence and press Enter. Ctrl-D ends.")


def describe_cells(astar: int, viterbi: int) -> str:
    return f"Cells opened: {astar:,} by A* search, and {viterbi:,} by exact Viterbi search."
