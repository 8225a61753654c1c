"""Warn when a flag that takes one value is given several, since click keeps only the last."""

from collections import Counter

import click

from hmmtag.errors import warn


def warn_of_repeats(ctx: click.Context, arguments: list[str]) -> None:
    values, _, given = ctx.command.make_parser(ctx).parse_args(list(arguments))
    for flag, count in Counter(given).items():
        if count > 1 and isinstance(flag, click.Option) and not (flag.multiple or flag.is_flag):
            used = f"used only the last, {values[flag.name or '']}"
            warn(f"{flag.opts[-1]} takes one value, but was given {count} times; {used}")
