from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from math import inf
from typing import Any

import click

from hmmtag.cli import options
from hmmtag.cli.messages import note, quiet_option
from hmmtag.corpus.batches import batches
from hmmtag.corpus.lexicon import read_lexicon
from hmmtag.corpus.options import ReadOptions, column_name
from hmmtag.corpus.reader import read_sentences
from hmmtag.corpus.sentence import Sentence
from hmmtag.corpus.tagmap import TagMapper
from hmmtag.decoding import Decoding
from hmmtag.model.hmm.em.induction import STARTS
from hmmtag.tagger import Tagger, load, model_of, reading_for, with_columns_for
from hmmtag.unsupervised import (
    BLIND_ITERATIONS,
    ITERATIONS,
    TOLERANCE,
    WEIGHT,
    Iteration,
    check_one_way,
    check_share,
    em,
)

_REPORTED = ("run", "number", "log_likelihood", "objective", "dev_score")


@click.command(
    "em",
    epilog="""\b
Examples:
  hmmtag em text.txt --states 17 -o induced.npz
  hmmtag em text.txt --lexicon words.tsv -o tagger.npz
  hmmtag em new-domain.txt --init model.npz --dev dev.conllu -o adapted.npz
""",
)
@options.inputs("TEXT")
@options.output("The model to write, a .npz. Ctrl-C saves what is finished.", required=True)
@options.whole("--states", 1, "Induce K states.", metavar="K")
@click.option("--lexicon", type=options.FILE, metavar="FILE", help="Use this dictionary's tags.")
@click.option(
    "--lexicon-share",
    type=float,
    metavar="P",
    help="Of a corpus as --lexicon, keep the tags with this share of a word's uses, such as 0.05.",
)
@options.model_option("--init", help="Continue from this model.")
@options.whole(
    "--iterations",
    0,
    f"Stop after N updates.  [default: {ITERATIONS}; {BLIND_ITERATIONS} from a rough start]",
)
@click.option(
    "--tolerance",
    type=float,
    metavar="T",
    default=TOLERANCE,
    show_default=True,
    help="Stop when an update gains less than T nats a token.",
)
@options.whole("--restarts", 1, "Keep the likeliest of N runs.", 1)
@options.whole("--seed", 0, "For the start of --states.", 0, "S")
@click.option(
    "--start",
    type=click.Choice(STARTS),
    help="For --states.  [default: clusters; by trial on a small alphabet]",
)
@click.option("--alpha", type=float, metavar="K", help="Add K to expected counts.  [default: 0]")
@click.option(
    "--weight",
    type=float,
    metavar="W",
    help=f"Of an untagged token, beside a trained model's counts.  [default: {WEIGHT}]",
)
@click.option("--dev", type=options.FILE, metavar="GOLD", help="Keep the best iteration on this.")
@options.as_json
@options.plot("the likelihood curve")
@options.paragraphs
@options.reading
@options.skip_bad
@quiet_option
def command(
    sources: tuple[str, ...],
    output: str,
    lexicon: str | None,
    lexicon_share: float | None,
    init: str | None,
    dev: str | None,
    as_json: bool,
    plot: str | None,
    **rest: Any,
) -> None:
    """Learn from untagged text, by Baum-Welch."""
    reading = options.take_reading(rest)
    check_one_way(rest["states"], lexicon, init)  # before any of them is read
    check_share(lexicon, lexicon_share)
    options.check_model_output(output)
    options.check_plot(plot)
    start = None if init is None else load(init)
    reading = reading_for(start, reading) if start else reading
    tag_map = TagMapper(reading, lenient=True).mapping  # now, so that a bad one costs no work
    entries = None if lexicon is None else read_lexicon(lexicon, reading, least_share=lexicon_share)
    gold = None if dev is None else options.read_held_out(dev, with_columns_for([start], reading))
    untagged = replace(reading, column=None, tag_map=None)
    text = _read_text(sources, untagged, start)
    history: list[dict[str, Any]] = []
    latest: list[Iteration] = []  # just one, since each holds a model

    def show(iteration: Iteration) -> None:
        latest[:] = [iteration]
        history.append({name: getattr(iteration, name) for name in _REPORTED})
        note(_line(iteration, rest["restarts"] > 1))

    is_interrupted = False
    try:
        em(text, lexicon=entries, init=start, dev=gold, progress=show, **rest)
    except KeyboardInterrupt:
        if not history:
            raise
        is_interrupted = True
    run, number = latest[0].kept
    tagger = latest[0].tagger()
    if start is None:
        tagger = _remembering(tagger, column_name(reading.column), tag_map)
    tagger.save(output)
    saved = f"Saved iteration {number}"
    if rest["restarts"] > 1:
        saved += f" of run {run}"
    note(f"Interrupted. {saved} as {output}" if is_interrupted else f"{saved} as {output}")
    if plot is not None:
        _plot([entry for entry in history if entry["run"] == run], plot)
    if as_json:
        options.print_json({"iterations": history, "kept": {"run": run, "number": number}})
    if is_interrupted:
        raise KeyboardInterrupt


def _read_text(
    sources: tuple[str, ...], reading: ReadOptions, start: Tagger | None
) -> Iterable[Sentence | list[str]]:
    """Split raw text as the model that is continued does, so that it meets its own words."""
    conventions = model_of(start).vocabulary.conventions if start else None
    if conventions is None or reading.format in ("chars", "fasta"):
        return read_sentences(sources, reading, need_tags=False)
    # `batches` would cut a long sentence up, and EM leaves it out.
    found = batches(sources, replace(reading, max_length=None, max_sentences=None), conventions)
    sentences = (words for batch in found for words in batch.words.to_lists())
    longest = reading.max_length or inf
    kept = (words for words in sentences if 0 < len(words) <= longest)
    return islice(kept, reading.max_sentences)


def _line(iteration: Iteration, has_restarts: bool) -> str:
    parts = [f"run {iteration.run}"] if has_restarts else []
    parts += [f"iteration {iteration.number:3}", f"log-likelihood {iteration.log_likelihood:.6f}"]
    if iteration.objective != iteration.log_likelihood:
        parts.append(f"objective {iteration.objective:.6f}")
    if iteration.dev_score is not None:
        parts.append(f"dev {iteration.dev_score:.2%}")
    return "  ".join(parts)


def _remembering(tagger: Tagger, column: str | None, tag_map: Mapping[str, str] | None) -> Tagger:
    """Record the column and tag map that the dictionary or the dev file was read with."""
    model = model_of(tagger)
    return Tagger(Decoding(model.with_settings(column=column, tag_map=tag_map)))


def _plot(history: list[dict[str, Any]], path: str) -> None:
    from hmmtag.cli.output.plots import plot_curve

    scores = [entry["dev_score"] for entry in history]
    likelihoods = [entry["log_likelihood"] for entry in history]
    options.save_plot(path, plot_curve(likelihoods, None if None in scores else scores, path))
