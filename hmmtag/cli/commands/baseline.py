from typing import Any

import click

from hmmtag.cli import options
from hmmtag.cli.commands.eval import show
from hmmtag.cli.messages import note, quiet_option
from hmmtag.corpus.reader import read_sentences
from hmmtag.errors import OptionError
from hmmtag.evaluation.evaluate import score_system
from hmmtag.evaluation.scorer import ScoreOptions
from hmmtag.model.kinds import BASELINE_KINDS
from hmmtag.support.progress import tracked
from hmmtag.tagger import reading_for
from hmmtag.training import baseline


@click.command(
    "baseline",
    epilog="""\b
Examples:
  hmmtag baseline train.conllu --test test.conllu
  hmmtag baseline eng.train --kind phrase -o phrases.npz
""",
)
@options.inputs("CORPUS")
@click.option(
    "--kind",
    type=click.Choice(BASELINE_KINDS),
    default="word",
    show_default=True,
    help="Each word's commonest tag, or the longest known entity with its commonest type.",
)
@click.option("--test", type=options.FILE, metavar="GOLD", help="Score the baseline on this.")
@options.output("Save it, for `tag` and `eval`.")
@options.as_json
@options.reading
@options.skip_bad
@quiet_option
def command(
    sources: tuple[str, ...],
    kind: str,
    test: str | None,
    output: str | None,
    as_json: bool,
    **rest: Any,
) -> None:
    """Make a tagger that ignores context, to compare with."""
    reading = options.take_reading(rest)
    if test is None and as_json:
        raise OptionError("--json needs something to report", "add --test GOLD.")
    if test is None and output is None:
        raise OptionError("nothing to report or save", "add --test GOLD, or -o MODEL.npz.")
    if output is not None:
        options.check_model_output(output)
    sentences = read_sentences(sources, reading, need_tags=True)
    tagger = baseline(tracked(sentences, "Counting", "sentences"), kind=kind)
    report = None
    if test is not None:
        gold = options.read_held_out(test, reading_for(tagger, reading))
        report = score_system(tagger, gold, ScoreOptions(inputs=[test]))
    if output is not None:
        tagger.save(output)
        note(f"Saved {output}")
    if report:
        show(report, as_json)
