"""Print reports in one style. Words and tags come from files, and are never more than text."""

import os
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hmmtag.cli.output.terminal import plain as plain


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # Rich would exit with status 1, which means bad data.


def make_console() -> Console:
    """Return a console on standard output that prints `[bold]` and `:smile:` as they are."""
    return _Console(
        markup=False,
        emoji=False,
        highlight=False,
        # Rich's own reading of NO_COLOR leaves the codes for bold and dim in.
        color_system=None if os.environ.get("NO_COLOR") else "auto",
    )


def print_table(
    console: Console,
    title: str,
    headers: Sequence[str],
    rows: Iterable[Sequence[str | Text]],
    *,
    labels: int = 1,
    note: str = "",
    compact: bool = False,
) -> None:
    """Print a table and a blank line. Strings are made plain; a styled `Text` must be already.

    The first `labels` columns hold text, which is folded if space is short. The rest hold numbers,
    which are never cut: columns that do not fit go on in another block, under the same labels.
    `compact` leaves one space between columns, not two, for matrices.
    """
    lines = [
        [Text(plain(cell)) if isinstance(cell, str) else cell for cell in row]
        for row in (headers, *rows)
    ]
    gap = 1 if compact else 2
    widths = [max(cell.cell_len for cell in column) + gap for column in zip(*lines, strict=True)]
    if title:
        console.print(plain(title), style="bold cyan")
    for number, block in enumerate(_blocks(widths, labels, console.width + gap)):
        table = Table(
            box=box.SIMPLE_HEAD,
            show_header=any(headers),
            show_edge=False,
            pad_edge=False,
            padding=(0, gap - 1, 0, 0),
        )
        for header in lines[0][:labels]:
            table.add_column(header, overflow="fold")
        for i in block:
            table.add_column(lines[0][i], justify="right", no_wrap=True)
        for line in lines[1:]:
            table.add_row(*line[:labels], *(line[i] for i in block))
        if number:
            console.print()
        console.print(table)
    if note:
        console.print(plain(note), style="dim")
    console.print()


def _blocks(widths: list[int], labels: int, room: int) -> list[list[int]]:
    """Share out the columns of numbers among blocks that fit beside the labels."""
    room -= min(sum(widths[:labels]), room // 4)  # Labels can be folded into a quarter of it.
    blocks: list[list[int]] = [[]]
    for i in range(labels, len(widths)):
        width_so_far = sum(widths[column] for column in blocks[-1])
        if blocks[-1] and width_so_far + widths[i] > room:
            blocks.append([])
        blocks[-1].append(i)
    return blocks


def percent(ratio: float | None) -> str:
    return "-" if ratio is None else f"{ratio:.2%}"
