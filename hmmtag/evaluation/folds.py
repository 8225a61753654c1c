"""Cross-validation: score a way of training on a corpus that has no test split."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import fmean, stdev
from typing import NamedTuple

from hmmtag.corpus.sentence import Sentence
from hmmtag.errors import CorpusError, several, warn
from hmmtag.evaluation.evaluate import evaluate
from hmmtag.support import progress
from hmmtag.tagger import Tagger


class CrossValidation(NamedTuple):
    metric: str  # "f1" for entities, else "accuracy"
    folds: list[float]
    mean: float
    std: float  # the sample standard deviation, which divides by the number of folds less 1


def cross_validate(
    sentences: Sequence[Sentence], n_folds: int, fit: Callable[[list[Sentence]], Tagger]
) -> CrossValidation:
    """Hold out each fold in turn, `fit` a tagger to the others, and score it on that one.

    A fold is a run of consecutive sentences. Shuffling would put parts of one document on both
    sides, and the scores would then be higher than on new text.
    """
    if len(sentences) < n_folds:
        message = f"cannot cut {several(len(sentences), 'sentence')} into {n_folds:,} folds"
        raise CorpusError(message, "ask for fewer --folds, or give more sentences.")
    cuts = [len(sentences) * fold // n_folds for fold in range(n_folds + 1)]
    accuracies, entity_scores = [], []
    for start, end in progress.tracked(pairwise(cuts), "Cross-validating", "folds", n_folds):
        report = evaluate(fit([*sentences[:start], *sentences[end:]]), sentences[start:end])
        accuracies.append(report.accuracy)
        entity_scores.append(report.entities)
    if all(score is None for score in entity_scores):
        return CrossValidation("accuracy", accuracies, fmean(accuracies), stdev(accuracies))
    if empty := sum(1 for score in entity_scores if not (score and score.gold)):
        warn(f"found no entities in {several(empty, 'fold')}, whose F1 is 0; use fewer --folds")
    scores = [score.f1 if score and score.f1 else 0.0 for score in entity_scores]
    return CrossValidation("f1", scores, fmean(scores), stdev(scores))
