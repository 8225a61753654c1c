from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import click

from hmmtag.cli import options
from hmmtag.cli.messages import note, quiet_option
from hmmtag.clusters.cluster_file import load_clusters
from hmmtag.corpus.options import ReadOptions, feature_column_names
from hmmtag.corpus.reader import read_sentences
from hmmtag.corpus.sentence import Sentence
from hmmtag.errors import CorpusError, OptionError, several
from hmmtag.model.hmm.hmm_settings import BOUNDARIES, UNKNOWNS
from hmmtag.model.kinds import DEFAULT_ENCODER, DEVICES, TRAIN_CHOICES
from hmmtag.support import progress
from hmmtag.tagger import Tagger, load, model_of, reading_for, with_columns_for
from hmmtag.tags.schemes import split_tag
from hmmtag.training import train


def _numbers(_: click.Context, __: click.Parameter, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise click.BadParameter(
            f"{text!r} is not a list of numbers with commas between."
        ) from None


@click.command(
    "train",
    epilog="""\b
Examples:
  hmmtag train train.conllu -o upos.npz
  hmmtag train eng.train --column ner -o ner.npz
  hmmtag train train.txt --kind bigram --alpha 1,0.1 --dev dev.txt -o m.npz
  hmmtag train eng.train --kind crf --clusters en --dev eng.testa -o ner.npz
  hmmtag train mine.jsonl --update en-ner -o mine.npz
  hmmtag train small.conllu --folds 10
""",
)
@options.inputs("CORPUS")
@options.output("The model to write, a .npz. Required, except with --folds.")
@click.option("--kind", type=click.Choice(TRAIN_CHOICES), help="[default: lexicalized]")
@click.option("--alpha-emit", type=float, metavar="K", help="Smoothing of emissions.")
@click.option("--alpha-trans", type=float, metavar="K", help="Smoothing of transitions.")
@click.option(
    "--alpha", metavar="K[,K...]", callback=_numbers, help="Both. Of several, --dev keeps the best."
)
@click.option(
    "--dev",
    type=options.FILE,
    metavar="GOLD",
    help="Print accuracy on this, and keep the best pass.",
)
@click.option(
    "--lambdas",
    metavar="L1,L2,L3",
    callback=_numbers,
    help="Weights of unigram, bigram and trigram.  [default: by deleted interpolation]",
)
@click.option("--boundary", type=click.Choice(BOUNDARIES), help="Sentence ends.  [default: stop]")
@click.option(
    "--unknown",
    type=click.Choice(UNKNOWNS),
    help="Unknown words.  [default: spelling; uniform for bigram]",
)
@click.option(
    "--clusters",
    type=options.FILE,
    metavar="FILE",
    help="Word clusters: a file from `cluster`, Brown paths, or en.",
)
@click.option(
    "--feature-columns",
    metavar="NAME,...",
    help="Also read these columns, by name or number: for hybrid, crf and memm.",
)
@options.whole("--epochs", 1, "Passes over the corpus, for hybrid, crf, memm and deep.")
@options.whole("--seed", 0, "Shuffles those passes.  [default: 0]", metavar="S")
@click.option(
    "--encoder",
    type=options.FILE,
    metavar="NAME",
    help=f"For deep: a Hugging Face model or a folder.  [default: {DEFAULT_ENCODER}]",
)
@click.option("--device", type=click.Choice(DEVICES), help="Where deep trains.  [default: cpu]")
@options.whole("--folds", 2, "Cross-validate in K parts.", metavar="K")
@options.as_json
@options.model_option("--update", help="Go on from this model, such as en-ner.")
@options.reading
@options.skip_bad
@quiet_option
def command(
    sources: tuple[str, ...],
    output: str | None,
    alpha: list[float] | None,
    dev: str | None,
    update: str | None,
    clusters: str | None,
    feature_columns: str | None,
    folds: int | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Fit a model to tagged sentences."""
    reading = options.take_reading(settings)
    alphas = alpha or []
    if output is None and folds is None:
        raise click.UsageError("Missing option '-o' / '--output'.")
    _check_choosing(alphas, dev, folds, as_json)
    if alphas and None not in (settings["alpha_emit"], settings["alpha_trans"]):
        raise OptionError("--alpha has nothing to set beside --alpha-emit and --alpha-trans")
    if output is not None:
        options.check_model_output(output)
    if feature_columns is not None:
        names = settings["feature_columns"] = feature_column_names(feature_columns)
        reading = replace(reading, feature_columns=dict.fromkeys(names, ()))
    if update is not None:
        settings["update"] = load(update)
        reading = reading_for(settings["update"], reading)
        reading = with_columns_for([settings["update"]], reading)
    if clusters is not None:
        settings["clusters"] = load_clusters(clusters)
    if alphas:
        settings["alpha"] = alphas[0]

    corpus: Iterable[Sentence] = read_sentences(sources, reading, need_tags=True)
    if folds is not None:
        corpus = _in_memory(corpus)
        _cross_validate(corpus, folds, settings, as_json)
    if output is None:
        return
    if dev is None:
        tagger = train(corpus, **settings)
    else:
        tagger = _choose(_in_memory(corpus), dev, reading, alphas, settings)
    with progress.working("Saving"):
        tagger.save(output)
    note(f"Saved {output}: {_summary(tagger)}")


def _check_choosing(alphas: list[float], dev: str | None, folds: int | None, as_json: bool) -> None:
    if folds is None and as_json:
        raise OptionError("--json prints the scores of --folds", "add --folds, or drop --json.")
    if folds is not None and dev is not None:
        hint = "use --dev if you have a held-out file, and --folds if not."
        raise OptionError("--folds and --dev do not go together", hint)
    if len(alphas) > 1 and folds is not None:
        raise OptionError("--folds takes one value of --alpha", "run it once for each.")
    if len(alphas) > 1 and dev is None:
        hint = "name a tagged file to choose on."
        raise OptionError("several values of --alpha need --dev", hint)


def _in_memory(corpus: Iterable[Sentence]) -> list[Sentence]:
    sentences = list(progress.tracked(corpus, "Reading", "sentences"))
    if not sentences:
        raise CorpusError("the corpus is empty: found no sentences", "give tagged sentences.")
    return sentences


def _summary(tagger: Tagger) -> str:
    model = model_of(tagger)
    if model.settings.scheme:  # Its own tags may be in another scheme than the corpus's.
        types = {split_tag(tag)[1] for tag in model.tags if tag != "O"}
        labels = several(len(types), "span type")
    else:
        labels = several(len(model.tags), "tag")
    words = several(len(model.vocabulary.words), "word")
    tokens = several(round(model.vocabulary.frequency.sum()), "token")
    return f"{model.settings.kind}, {labels}, {words}, from {tokens}"


def _cross_validate(
    sentences: list[Sentence], folds: int, settings: dict[str, Any], as_json: bool
) -> None:
    from hmmtag.cli.output.console import make_console, percent, print_table
    from hmmtag.evaluation.folds import cross_validate

    result = cross_validate(sentences, folds, partial(train, **settings))
    if as_json:
        options.print_json(result._asdict())
        return
    rows = [[str(number), percent(score)] for number, score in enumerate(result.folds, 1)]
    rows += [["Mean", percent(result.mean)], ["Standard deviation", percent(result.std)]]
    metric = "Entity F1" if result.metric == "f1" else "Accuracy"
    print_table(make_console(), "", ["Fold", metric], rows)


def _choose(
    sentences: list[Sentence],
    dev: str,
    reading: ReadOptions,
    alphas: list[float],
    settings: dict[str, Any],
) -> Tagger:
    """Print train and dev scores for each alpha, and return the first of the best on dev."""
    from hmmtag.cli.output.console import make_console, percent, print_table
    from hmmtag.evaluation.evaluate import evaluate

    source = sentences[0].source
    reading = replace(reading, default_column=source.column if source else None)
    gold = options.read_held_out(dev, reading)
    tried: Sequence[float | None] = alphas or [None]
    rows: list[list[str]] = []
    best = -1.0
    for alpha in tried:
        with_alpha: dict[str, Any] = {**settings, "alpha": alpha}
        tagger = train(sentences, dev=gold, **with_alpha)
        with progress.working("Scoring"):
            on_train, on_dev = evaluate(tagger, sentences), evaluate(tagger, gold)
        scores = [on_train.accuracy, on_dev.accuracy]
        if on_dev.entities:
            scores += [on_train.headline, on_dev.headline]
        name = "default" if alpha is None else f"{alpha:g}"
        rows.append([name, *map(percent, scores)])
        if on_dev.headline > best:
            best, chosen, chosen_name = on_dev.headline, tagger, name

    headers = ["Alpha", "Train accuracy", "Dev accuracy", "Train F1", "Dev F1"][: len(rows[0])]
    if chosen.settings["alpha_emit"] is None:  # This kind has no smoothing to name.
        headers[0], rows[0][0] = "Kind", chosen.settings["kind"]
    remark = f"Kept alpha {chosen_name}." if alphas else ""
    print_table(make_console(), "", headers, rows, note=remark)
    return chosen
