"""Warn of a perfect score that comes from comparing some tags with themselves."""

from hmmtag.errors import warn
from hmmtag.evaluation.report import Report
from hmmtag.evaluation.scores import FileScore
from hmmtag.tagger import Tagger, model_of

_ENOUGH_TOKENS = 20  # A good model may well tag fewer without a mistake.
_LEARNT_BY_HEART = 5_000  # A model may make no mistake on a training corpus of so many tokens.


def warn_if_own_output(report: Report, tagger: Tagger, inputs: tuple[str, ...]) -> None:
    """Warn of each input whose "gold" tags are just those that the tagger gives."""
    is_tiny = model_of(tagger).vocabulary.frequency.sum() <= _LEARNT_BY_HEART
    knows_every_word = report.unknown is not None and report.unknown.tokens == 0
    if (is_tiny and knows_every_word) or len(report.confusion) == 1 or "only" in report.settings:
        return
    files = report.per_file or [FileScore(inputs[0], report.tokens, report.accuracy, None)]
    perfect = [file for file in files if file.accuracy == 1 and file.tokens >= _ENOUGH_TOKENS]
    # Among many short files, a few are perfect by chance.
    if sum(file.tokens for file in perfect) >= report.tokens / 20:
        for file in perfect[:3]:
            warn(
                f"{file.path}: every gold tag is what the model gives, so this looks like its own "
                "output; score it against the original file, or check --column"
            )


def warn_if_copy_of_gold(report: Report, predictions: str) -> None:
    """`tag` keeps its input's other columns, so a file of predictions may hold the gold too."""
    if report.accuracy == 1 and "only" not in report.settings:
        warn(
            f"{predictions}: the predictions equal the gold; "
            "if they are in another column, name it with --predicted-column"
        )
