"""`hybrid`: a lexicalized HMM multiplied by a softmax over window features.

    score(tags) = a × the HMM's transitions + b × its emissions + c × the window's scores

The two err differently, so the product beats both. They count some evidence twice, and weights
below 1 take that back.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hmmtag.archive import Archive
from hmmtag.errors import ModelError, OptionError
from hmmtag.inference.lattice import Lattice, Transitions
from hmmtag.model.base import Model, Training
from hmmtag.model.compiled.parts import Parts, WindowPart
from hmmtag.model.hmm import hmm_settings
from hmmtag.model.hmm.hmm_arrays import read_hmm
from hmmtag.model.hmm.hmm_model import HmmModel, updated_hmm
from hmmtag.model.hmm.hmm_parts import hmm_parts
from hmmtag.model.hmm.hmm_settings import HmmSettings
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.linear.passes import PASS_DEFAULTS, PassSettings, checked_passes
from hmmtag.model.linear.window import Window, read_window
from hmmtag.model.linear.window_model import WindowModel
from hmmtag.model.model_settings import legal_pairs, with_defaults
from hmmtag.model.words.respelling import Respeller, find_words
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import Array, BoolArray, IntArray
from hmmtag.text.text import Text

HMM_KIND = "lexicalized"
BEAM, ENTITY_BEAM = 4.0, 5.0


@dataclass(frozen=True, kw_only=True)
class HybridSettings(PassSettings, HmmSettings):
    @classmethod
    def around(cls, of_hmm: HmmSettings, **passes: Any) -> "HybridSettings":
        return cls(**_hmm_fields(of_hmm, "hybrid"), **passes)

    @property
    def of_hmm(self) -> HmmSettings:
        return HmmSettings(**_hmm_fields(self, HMM_KIND))


def _hmm_fields(settings: HmmSettings, kind: str) -> dict[str, Any]:
    values = {field.name: getattr(settings, field.name) for field in fields(HmmSettings)}
    values["kind"] = kind
    return values


class Scales(NamedTuple):
    """How the two halves are joined. The window's own scale is in its weights."""

    transitions: float  # multiplies the HMM's log probabilities of steps
    emissions: float  # and this those of words
    cut: float = 1.8  # see `default_cut`


# Chosen on dev splits. A name changes its type more readily than a word its part of speech, so for
# entities the HMM's memory of each word counts for less.
SCALES, WINDOW_SCALE = Scales(0.4, 0.36), 0.32
ENTITY_SCALES, ENTITY_WINDOW_SCALE = Scales(0.36, 0.17), 0.31
CLUSTER_SCALE = 0.92  # for all three, since clusters repeat much of what the other features say


class HybridModel(WindowModel):
    """`new_words` marks, as uint8, the words on which the window model has no say.

    They are those that an update added, or gave another commonest tag, after it was trained.
    """

    settings: HybridSettings
    packed_arrays = HmmModel.packed_arrays

    def __init__(
        self,
        hmm: Hmm,
        window: Window,
        passes: PassSettings,
        scales: Scales,
        new_words: IntArray | None = None,
    ) -> None:
        super().__init__()
        options = {name: getattr(passes, name) for name in PASS_DEFAULTS}
        self.settings = HybridSettings.around(hmm.settings, **options)
        self.tags = hmm.tags
        self.vocabulary = hmm.vocabulary
        self.state_tags = hmm.state_tags
        self._plain = HmmModel(hmm)
        self.window = window
        self._scales = scales
        self._new_words = new_words
        if hmm.emissions.spelling is not None:
            window.share_tables(hmm.emissions.spelling.guesser)

    @cached_property
    def transitions(self) -> Transitions:  # type: ignore[override]
        return self._plain.transitions.scaled(self._scales.transitions)

    @cached_property
    def _window_tags(self) -> IntArray:
        """The window's tag for each state, or -1 if it has none."""
        numbers = {tag: i for i, tag in enumerate(self.window.tags)}
        return np.array([numbers.get(tag, -1) for tag in self.tags], np.int32)[self.state_tags]

    def _with_columns(self, lattice: Lattice, text: Text) -> Lattice:
        scores = self.window.column_scores(text)
        # A tag or a word that the window lacks loses nothing.
        scores = np.pad(scores - scores.max(1, keepdims=True), ((0, 0), (0, 1)))
        if self._new_words is not None:
            spelled, numbers = find_words(text.words, self.vocabulary, self.settings)
            scores[np.append(self._new_words, 0)[numbers][spelled.ids] > 0] = 0
        return lattice.plus(scores, self._window_tags)

    def parts(self, respeller: Respeller) -> Parts:
        window = WindowPart(
            self.window.scorer,
            self._window_tags,
            most_candidates=len(self.tags),
            emission_scale=self._scales.emissions,
            new_words=self._new_words,
        )
        parts = hmm_parts(self.hmm("tag"), respeller)
        if self.settings.alpha_trans:  # Smoothing makes every legal step possible.
            parts = parts._replace(sure_steps=legal_pairs(self.settings, self.tags))
        return parts._replace(transitions=self.transitions, window=window)

    @property
    def default_beam(self) -> float:
        return ENTITY_BEAM if self.settings.scheme else BEAM

    @property
    def default_cut(self) -> float:
        return self._scales.cut

    @property
    def remedy_for_zeros(self) -> str:
        return self._plain.remedy_for_zeros

    @property
    def word_model(self) -> Model:
        return self._plain

    def arrays(self) -> dict[str, Array]:
        arrays = self._plain.arrays() | self.window.arrays()
        arrays["scales"] = np.array(self._scales, np.float64)
        if self._new_words is not None:
            arrays["new_words"] = self._new_words
        return arrays

    def describe(self) -> dict[str, Any]:
        of_hmm, of_window = self._plain.describe(), self.window.describe()
        return of_hmm | of_window | {"sizes": of_hmm["sizes"] | of_window["sizes"]}

    def describe_word(self, spelling: str, number: int) -> dict[str, Any]:
        summary = self._plain.describe_word(spelling, number)
        tags = [entry["tag"] for entry in summary["tags"]]
        return summary | {"features": self.window.word_features(spelling, tags)}

    def hmm(self, purpose: str) -> Hmm:
        return self._plain.hmm(purpose)

    def with_settings(self, **changes: Any) -> "HybridModel":
        return self._around(self._plain.with_settings(**changes), self.window, self._scales)

    def with_vocabulary(self, vocabulary: Vocabulary) -> "HybridModel":
        return self._around(self._plain.with_vocabulary(vocabulary), self.window, self._scales)

    def with_pruning(self, *, cut: float) -> "HybridModel":
        return self._around(self._plain, self.window, self._scales._replace(cut=cut))

    def with_window(self, window: Window) -> "HybridModel":
        return self._around(self._plain, window, self._scales)

    def with_hmm(self, hmm: Hmm) -> Model:
        # The words that EM adds have no tags but the HMM's guesses, so the window keeps its say.
        return self._with(hmm, np.zeros(len(hmm.vocabulary.words), bool))

    def updated(self, data: Training, given: Mapping[str, Any]) -> Model:
        changes = dict(given)
        kind = changes.pop("kind", "hybrid")
        if kind not in ("hybrid", HMM_KIND):
            hint = f"leave out --kind, or give --kind {HMM_KIND} for its HMM alone."
            raise OptionError("an update keeps the model's kind, which is hybrid", hint)
        for name in PASS_DEFAULTS.keys() & changes.keys():
            hint = f"leave out --{name.replace('_', '-')}, or train a new model on all the data."
            raise OptionError("an update keeps the window's weights, and trains no passes", hint)
        before = self.hmm("be updated")
        before = before._replace(packed_counts=before.counts())  # unpacked once, used twice
        hmm = updated_hmm(before, data.corpus, changes)
        if kind == HMM_KIND:
            return HmmModel(hmm)
        return self._with(hmm, _changed_words(before, hmm))

    def exported(self) -> dict[str, Any]:
        hint = "only first-order HMMs export: train one with --kind bigram."
        raise ModelError("a hybrid model is of second order", hint)

    def _around(self, plain: HmmModel, window: Window, scales: Scales) -> "HybridModel":
        return HybridModel(plain.hmm("tag"), window, self.settings, scales, self._new_words)

    def _with(self, hmm: Hmm, is_changed: BoolArray) -> Model:
        """Take a refitted HMM, and leave to it the words that `is_changed` marks."""
        new_words = is_changed.astype(np.uint8)
        if self._new_words is not None:
            earlier = self.vocabulary.find(hmm.vocabulary.words)
            new_words[earlier >= 0] |= self._new_words[earlier[earlier >= 0]]
        return HybridModel(hmm, self.window, self.settings, self._scales, new_words)


def _changed_words(before: Hmm, after: Hmm) -> BoolArray:
    """Say of each word of an updated HMM whether it is new, or has another commonest tag."""
    from hmmtag.model.counts import commonest_tags

    old, new = before.counts(), after.counts()
    assert old is not None and new is not None
    usual = dict(zip(old.words, commonest_tags(old), strict=True))
    pairs = zip(new.words, commonest_tags(new), strict=True)
    return np.array([usual.get(word) != tag for word, tag in pairs], bool)


def make_settings(kind: str, given: Mapping[str, Any]) -> HybridSettings:
    options = with_defaults(kind, given, hmm_settings.DEFAULTS[HMM_KIND] | PASS_DEFAULTS)
    if options["unknown"] != "spelling":
        hint = "leave out --unknown, or use --kind bigram or --kind trigram."
        raise OptionError("a hybrid model always reads unknown words by spelling", hint)
    of_hmm = {name: value for name, value in given.items() if name not in PASS_DEFAULTS}
    checked = hmm_settings.make_settings(HMM_KIND, of_hmm)
    return HybridSettings.around(checked, **checked_passes(options))


def train(data: Training, settings: HybridSettings) -> Model:
    from hmmtag.model.hmm.estimate.estimator import estimate
    from hmmtag.model.linear.training import train_window
    from hmmtag.model.training_corpus import read_corpus

    corpus = read_corpus(data.corpus, settings, word_pairs=True)
    hmm = estimate(corpus.counts, settings.of_hmm, data.clusters)
    scales, window_scale = SCALES, WINDOW_SCALE
    if corpus.scheme:
        scales, window_scale = ENTITY_SCALES, ENTITY_WINDOW_SCALE
    if data.clusters is not None:
        scales = Scales(CLUSTER_SCALE * scales.transitions, CLUSTER_SCALE * scales.emissions)
        window_scale *= CLUSTER_SCALE
    return train_window(
        data,
        corpus,
        settings,
        legal_pairs(hmm.settings, hmm.tags),
        loss="softmax",
        scale=window_scale,
        build=lambda window, _: HybridModel(hmm, window, settings, scales),
    )


def read(
    archive: Archive, settings: HybridSettings, tags: list[str], vocabulary: Vocabulary
) -> Model:
    hmm = read_hmm(archive, settings.of_hmm, tags, vocabulary)
    scales = Scales(*archive.numbers("scales", "f8", 1e-3, 10, 3).tolist())
    new_words = None
    if "new_words" in archive:
        new_words = archive.indices("new_words", "u1", 2, len(vocabulary.index))
    return HybridModel(hmm, read_window(archive, settings), settings, scales, new_words)
