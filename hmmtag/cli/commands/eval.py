from collections.abc import Iterator
from itertools import chain
from typing import Any

import click

from hmmtag.cli import options
from hmmtag.cli.messages import quiet_option
from hmmtag.cli.taggers import (
    for_comparison,
    refuse_decoding,
    take_decoding,
    with_decoding,
)
from hmmtag.corpus.batch import SentenceStream
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.reader import read_batches, read_predicted, read_sentences
from hmmtag.corpus.sentence import Sentence
from hmmtag.errors import OptionError, warn
from hmmtag.evaluation.evaluate import reading_of_predictions, score_system
from hmmtag.evaluation.leaks import warn_if_copy_of_gold, warn_if_own_output
from hmmtag.evaluation.report import Report
from hmmtag.evaluation.scorer import ScoreOptions, chosen_types
from hmmtag.model.storage.model_file import BUNDLED
from hmmtag.tagger import load, reading_for, with_columns_for


@click.command(
    "eval",
    epilog="""\b
Examples:
  hmmtag eval test.conllu -m model.npz --errors 10
  hmmtag eval eng.testb -m ner.npz --against bigram.npz --json
  hmmtag eval test.conllu --predicted other-tagger.conllu
""",
)
@options.inputs("GOLD")
@options.model
@click.option("--predicted", type=options.FILE, metavar="FILE", help="Score this, not a model.")
@options.predicted_column
@options.as_json
@options.whole("--rare", 0, "A word is rare if training had it at most N times.", 5)
@options.scored_types
@options.strict
@options.scored_level
@options.model_option("--against", help="Test whether this model scores differently.")
@options.whole("--errors", 0, "Show the N commonest mistakes, each in a sentence.", 0)
@options.plot("confusions and accuracy by frequency")
@options.decoding
@options.reading
@options.skip_bad
@quiet_option
def command(
    sources: tuple[str, ...],
    model: str | None,
    predicted: str | None,
    as_json: bool,
    against: str | None,
    plot: str | None,
    **rest: Any,
) -> None:
    """Score a model, or another tagger's output, against gold tags."""
    reading = options.take_reading(rest)
    decoding = take_decoding(rest)
    rest["only"] = chosen_types(rest["only"])
    scoring = ScoreOptions(inputs=sources, **rest)
    if predicted is not None and model is not None:
        hint = "to compare the two, use --against or `hmmtag compare`."
        raise OptionError("--predicted takes the place of --model", hint)
    if predicted is not None and against is None:
        refuse_decoding(decoding)
    options.check_predicted_column(reading, has_predictions=predicted is not None)
    options.check_plot(plot)
    rival = None if against is None else for_comparison(load(against), reading, decoding)

    if predicted is None:
        tagger = with_decoding(options.load_tagger(model), reading, **decoding)
        of_gold = with_columns_for([tagger, rival], reading_for(tagger, reading))
        gold = read_sentences(sources, of_gold, need_tags=True)
        report = score_system(tagger, gold, scoring, rival)
        warn_if_own_output(report, tagger, sources)
    else:
        of_gold = with_columns_for([rival], reading_for(rival, reading)) if rival else reading
        output, gold = _read_both(predicted, sources, of_gold)
        report = score_system(output, gold, scoring, rival)
        warn_if_copy_of_gold(report, predicted)
    if report.entities is None and (rest["strict"] or rest["scheme"]):
        warn("the gold has no entity tags, so --strict and --scheme change nothing")
    if plot is not None:
        from hmmtag.cli.output.plots import plot_report

        options.save_plot(plot, plot_report(report, plot))
    show(report, as_json, predicted or model or BUNDLED[0])


def _read_both(
    predicted: str, sources: tuple[str, ...], reading: ReadOptions
) -> tuple[Iterator[Sentence], Iterator[Sentence]]:
    if predicted == "-" and "-" in sources:
        raise OptionError("the gold and the predictions cannot both be standard input")
    gold = read_batches(sources, reading, "gold")
    first = next(gold)
    output = read_predicted(predicted, reading_of_predictions(reading, first))
    return output, SentenceStream(chain([first], gold))


def show(report: Report, as_json: bool, system: str = "") -> None:
    if as_json:
        options.print_json(report.to_dict())
    else:
        from hmmtag.cli.output.report import print_report

        print_report(report, system)
