from dataclasses import asdict
from typing import Any

import click

from hmmtag.cli import options
from hmmtag.cli.messages import note, quiet_option
from hmmtag.cli.output import comparison
from hmmtag.cli.taggers import (
    for_comparison,
    refuse_decoding,
    take_decoding,
)
from hmmtag.corpus.options import ReadOptions
from hmmtag.errors import OptionError, warn
from hmmtag.evaluation.comparison import Result, System, compare_systems
from hmmtag.evaluation.scorer import ScoreOptions, chosen_types
from hmmtag.model.storage.model_file import BUNDLED
from hmmtag.support.progress import working
from hmmtag.tagger import load

_SYSTEM_FLAGS = ("models", "predicted")


class _KeepsOrder(click.Command):
    """Click gathers each flag's values apart, but the first system may come from either flag."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        _, _, given = self.make_parser(ctx).parse_args(list(args))
        ctx.meta["system flags"] = [flag.name for flag in given if flag.name in _SYSTEM_FLAGS]
        return super().parse_args(ctx, args)


@click.command(
    "compare",
    cls=_KeepsOrder,
    epilog="""\b
Examples:
  hmmtag compare eng.testa eng.testb -m hmm.npz -m crf.npz
  hmmtag compare test.conllu -m en-upos --predicted other.conllu --to markdown
""",
)
@options.inputs("GOLD")
@options.model_option(
    "-m", "--model", "models", multiple=True, help="A model to score. Repeat it for more."
)
@click.option(
    "--predicted",
    type=options.FILE,
    metavar="FILE",
    multiple=True,
    help="Another tagger's output, scored on the GOLD that has its words. Repeat it for more.",
)
@options.predicted_column
@options.as_json
@click.option("--to", type=click.Choice(["csv", "markdown"]), help="Print the table in this form.")
@options.plot("the scores and their intervals")
@options.scored_types
@options.strict
@options.scored_level
@options.decoding
@options.reading
@options.skip_bad
@quiet_option
@click.pass_context
def command(
    ctx: click.Context,
    /,
    sources: tuple[str, ...],
    models: tuple[str, ...],
    predicted: tuple[str, ...],
    as_json: bool,
    to: str | None,
    plot: str | None,
    **rest: Any,
) -> None:
    """Score several models and taggers' outputs in one table.

    Each is tested against the first one that is named.
    """
    reading = options.take_reading(rest)
    decoding = take_decoding(rest)
    rest["only"] = chosen_types(rest["only"])
    if as_json and to:
        raise OptionError("--json and --to each choose the form of the output", "give only one.")
    if "-" in predicted and "-" in sources:
        raise OptionError("the gold and the predictions cannot both be standard input")
    if predicted and not models:
        refuse_decoding(decoding)
    options.check_predicted_column(reading, has_predictions=bool(predicted))
    options.check_plot(plot)

    systems = _in_typed_order(ctx.meta["system flags"], models, predicted, reading, decoding)
    golds = list(dict.fromkeys(sources))
    with working("Comparing"):
        results = compare_systems(golds, systems, reading, ScoreOptions(**rest))
    if len(golds) > 1:
        _say_what_fits(predicted, results)
    if (rest["strict"] or rest["scheme"]) and all(result.metric != "f1" for result in results):
        warn("the gold has no entity tags, so --strict and --scheme change nothing")

    if plot is not None:
        from hmmtag.cli.output.plots import plot_comparison

        options.save_plot(plot, plot_comparison(results, plot))
    if as_json:
        options.print_json({"results": [asdict(result) for result in results]})
    elif to == "csv":
        click.echo(comparison.as_csv(results), nl=False)
    elif to == "markdown":
        click.echo(comparison.as_markdown(results), nl=False)
    else:
        comparison.print_results(results)


def _in_typed_order(
    flags: list[str],
    models: tuple[str, ...],
    predicted: tuple[str, ...],
    reading: ReadOptions,
    decoding: dict[str, Any],
) -> list[System]:
    """Load the systems. With none, take the default model, as `eval` does."""
    if not flags:
        flags, models = ["models"], (BUNDLED[0],)
    model_names, file_names = iter(models), iter(predicted)
    systems = []
    for flag in flags:
        if flag == "predicted":
            systems.append(System(next(file_names), None))
            continue
        name = next(model_names)
        systems.append(System(name, for_comparison(load(name), reading, decoding)))
    return systems


def _say_what_fits(predicted: tuple[str, ...], results: list[Result]) -> None:
    for name in dict.fromkeys(predicted):
        golds = dict.fromkeys(result.gold for result in results if result.system == name)
        note(f"{name} fits {' and '.join(golds)}.")
