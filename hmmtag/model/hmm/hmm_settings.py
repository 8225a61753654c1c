"""The options of each kind of HMM."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from hmmtag.errors import OptionError
from hmmtag.model.model_settings import Settings, with_defaults
from hmmtag.support.validation import check_alpha, check_choice
from hmmtag.text.text import Text

BOUNDARIES = ("stop", "final", "none")
UNKNOWNS = ("spelling", "uniform")

ADD_K = 0.1
GUESS_WEIGHT = 0.3  # tokens' worth of guessed tags added to each word's own
BACK_OFF_WEIGHT = 4.0  # tokens' worth of back-off for each distinct outcome of a context

# The settings of each kind. An `alpha_emit` of None is ADD_K or GUESS_WEIGHT, as the others imply.
_SHARED = {"boundary": "stop", "unknown": "spelling", "alpha_emit": None}
DEFAULTS: dict[str, dict[str, Any]] = {
    "lexicalized": _SHARED | {"alpha_trans": BACK_OFF_WEIGHT},
    "trigram": _SHARED | {"alpha_trans": 0.0, "lambdas": None},
    "bigram": _SHARED | {"alpha_trans": ADD_K, "unknown": "uniform"},
    "induced": _SHARED | {"alpha_emit": 0.0, "alpha_trans": 0.0},
    "dictionary": _SHARED | {"alpha_emit": 0.0, "alpha_trans": 0.0},
    "handwritten": {"boundary": "none", "arcs": False},
    "arcs": {"boundary": "none", "arcs": True, "alpha_emit": None, "alpha_trans": 0.0},
}


@dataclass(frozen=True, kw_only=True)
class HmmSettings(Settings):
    boundary: str
    unknown: str | None = None
    alpha_emit: float | None = None
    alpha_trans: float | None = None
    lambdas: Sequence[float] | None = None  # as asked for; None leaves them to the data
    arcs: bool = False  # It emits on arcs: a state is a symbol with the tag that it enters.

    @property
    def is_handwritten(self) -> bool:
        return self.kind == "handwritten"

    @property
    def is_literal(self) -> bool:
        """Whether it has just its own symbols, as they are written, and no guess for others."""
        return self.kind in ("handwritten", "arcs")

    @property
    def is_lexicalized(self) -> bool:
        """Whether a state is a tag with a class of words, which takes counts of word pairs."""
        return self.kind == "lexicalized"

    @property
    def adds_k(self) -> bool:
        """Whether known words' emissions are add-k estimates, not smoothed by spelling."""
        return self.kind == "bigram" or (self.kind, self.unknown) == ("trigram", "uniform")

    def swaps_marks(self, text: Text | None = None) -> bool:
        """On a corpus, a textbook model reads each word as it is written."""
        return self.unknown == "spelling" or (super().swaps_marks(text) and not self.is_literal)


def make_settings(kind: str, given: Mapping[str, Any]) -> HmmSettings:
    settings = HmmSettings(**with_defaults(kind, given, DEFAULTS[kind]))
    check_choice("boundary", settings.boundary, BOUNDARIES)
    if settings.is_handwritten:
        if not isinstance(settings.arcs, bool):
            raise OptionError(f"arcs cannot be {settings.arcs!r}")
        return settings
    if kind == "arcs":
        return _checked_for_arcs(settings)
    check_choice("way with unknown words", settings.unknown, UNKNOWNS)
    if kind == "lexicalized" and settings.unknown == "uniform":
        hint = "add --kind bigram or --kind trigram."
        raise OptionError("a lexicalized model always reads unknown words by spelling", hint)
    if settings.alpha_emit is None:
        settings = replace(settings, alpha_emit=ADD_K if settings.adds_k else GUESS_WEIGHT)
    if settings.lambdas is not None:
        settings = replace(settings, lambdas=_check_lambdas(settings.lambdas))
    return replace(
        settings,
        alpha_emit=check_alpha(settings.alpha_emit),
        alpha_trans=check_alpha(settings.alpha_trans),
    )


def _checked_for_arcs(settings: HmmSettings) -> HmmSettings:
    if settings.boundary == "final" or settings.arcs is not True:
        raise OptionError("an arcs model has no final table", "use --boundary none or stop.")
    if settings.alpha_emit not in (None, settings.alpha_trans):
        raise OptionError("an arcs model has one table to smooth", "give --alpha alone.")
    return replace(settings, alpha_emit=None, alpha_trans=check_alpha(settings.alpha_trans))


def _check_lambdas(lambdas: Sequence[float]) -> list[float]:
    if len(lambdas) != 3 or not min(lambdas) >= 0 or not abs(sum(lambdas) - 1) < 0.011:
        hint = "give the unigram, bigram and trigram weights, such as 0.1,0.3,0.6."
        raise OptionError("lambdas must be three numbers from 0 to 1 that sum to 1", hint)
    return [float(weight) for weight in lambdas]
