"""Make taggers from tagged sentences."""

from collections.abc import Sequence
from functools import partial
from os import PathLike
from typing import Any

from hmmtag.clusters.cluster_file import ClusterSource, load_clusters
from hmmtag.corpus.examples import tagged_sentences
from hmmtag.corpus.options import ColumnList
from hmmtag.corpus.sentence import Tagged
from hmmtag.decoding import Decoding
from hmmtag.errors import OptionError
from hmmtag.model.base import Model, Training, family_of
from hmmtag.model.counts import Counts, count_sentences
from hmmtag.model.features.guesser import cluster_table
from hmmtag.model.kinds import BASELINE_KINDS, DEFAULT_KIND, TRAIN_CHOICES
from hmmtag.support.validation import check_choice
from hmmtag.tagger import Tagger, check_tagger, model_of
from hmmtag.tags.doubts import warn_if_uninformative


def count(sentences: Tagged) -> Counts:
    """Count a corpus or one shard of it. Counts add up with `+`, and `train` takes their sum."""
    return count_sentences(sentences)


def train(
    corpus: Tagged | Counts,
    *,
    kind: str | None = None,
    alpha: float | None = None,
    alpha_emit: float | None = None,
    alpha_trans: float | None = None,
    lambdas: Sequence[float] | None = None,
    boundary: str | None = None,
    unknown: str | None = None,
    update: Tagger | None = None,
    clusters: ClusterSource | None = None,
    epochs: int | None = None,
    seed: int | None = None,
    dev: Tagged | None = None,
    encoder: str | PathLike[str] | None = None,
    device: str | None = None,
    feature_columns: ColumnList | None = None,
) -> Tagger:
    """Fit a model of some `kind`, by default "lexicalized". docs/models.md has the options.

    `alpha` sets both `alpha_emit` and `alpha_trans`. With `update`, that tagger goes on learning
    from the corpus, and its settings stay unless they are given again. `clusters` is what `cluster`
    returns, its file, a Brown-cluster file, or "en". The kinds "hybrid", "crf" and "memm" train in
    `epochs` passes, shuffled by `seed`, and with `dev` keep the pass that tags it best. So does
    "deep", which fine-tunes the Hugging Face model or folder `encoder` on a `device`. The first
    three can also read `feature_columns`, which `Sentence.columns` must hold.
    """
    options: dict[str, Any] = {
        "kind": kind,
        "boundary": boundary,
        "unknown": unknown,
        "alpha_emit": alpha if alpha_emit is None else alpha_emit,
        "alpha_trans": alpha if alpha_trans is None else alpha_trans,
        "lambdas": lambdas,
        "epochs": epochs,
        "seed": seed,
        "feature_columns": feature_columns,
        "encoder": encoder,
        "device": device,
    }
    check_tagger("update", update)
    given = {name: value for name, value in options.items() if value is not None}
    data = Training(corpus)
    if dev is not None:
        data = data._replace(judge=partial(_score, list(tagged_sentences(dev))))
    if update is not None:
        if clusters is not None:
            hint = "leave out --clusters, or train a new model on all the data."
            raise OptionError("an update keeps the model's clusters", hint)
        return Tagger(Decoding(model_of(update).updated(data, given)))
    kind = given.pop("kind", DEFAULT_KIND)
    check_choice("kind", kind, TRAIN_CHOICES)
    if clusters is not None:
        loaded = load_clusters(clusters)
        data = data._replace(clusters=cluster_table(loaded.words, loaded.classes))
    return _fit(str(kind), given, data)


def baseline(corpus: Tagged, *, kind: str = "word") -> Tagger:
    """Give each "word" its commonest tag, or each known entity "phrase" its commonest type."""
    check_choice("kind", kind, BASELINE_KINDS)
    return _fit(kind, {}, Training(corpus))


def _score(gold: Tagged, model: Model) -> float:
    from hmmtag.evaluation.evaluate import evaluate

    return evaluate(Tagger(Decoding(model)), gold).headline


def _fit(kind: str, given: dict[str, Any], data: Training) -> Tagger:
    family = family_of(kind)
    model = family.train(data, family.make_settings(kind, given))
    warn_if_uninformative(model.tags)
    return Tagger(Decoding(model))
