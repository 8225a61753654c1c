"""`crf` and `memm`: window features at each word, and a weight for each pair of tags."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from hmmtag.archive import Archive
from hmmtag.errors import OptionError
from hmmtag.inference.lattice import Lattice, Transitions
from hmmtag.model.base import Model, Training
from hmmtag.model.compiled.compiled_model import CompiledModel
from hmmtag.model.compiled.parts import Parts, WindowPart
from hmmtag.model.linear.passes import PASS_DEFAULTS, PassSettings, checked_passes
from hmmtag.model.linear.window import Window, read_window
from hmmtag.model.linear.window_model import WindowModel
from hmmtag.model.model_settings import legal_pairs, with_defaults
from hmmtag.model.words.respelling import Respeller
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import Array, FloatArray, row_of
from hmmtag.text.text import Text

# Training with a margin leaves the weights too large or too small to be probabilities. These
# factors make the confidences true on dev splits.
SCALES = {"crf": 0.7, "memm": 0.78}
CLUSTER_SCALE = 0.77  # Clusters repeat much of what the other features say.
UPDATE_SCALE = 1.4  # An update leaves out more features, which makes its weights smaller.
# With more tags than this, a token's candidates are the tags that the window scores highest.
MOST_CANDIDATES = 64
CUT = 4.0
UPDATED_ENTITY_CUT = 6.0  # The usual one costs an updated `en-ner` a point of F1 on dev splits.


@dataclass(frozen=True, kw_only=True, repr=False)
class ChainSettings(PassSettings):
    """`unknown` is always "spelling"."""

    unknown: str

    def swaps_marks(self, text: Text | None = None) -> bool:
        return True


class ChainModel(WindowModel):
    """The default search takes a word for O, without reading its pairs, if its other features put O
    `outside_lead` nats ahead. That saves much time, but a safe lead must be found for each model.
    """

    settings: ChainSettings

    def __init__(
        self,
        settings: ChainSettings,
        vocabulary: Vocabulary,
        window: Window,
        steps: FloatArray,
        *,
        cut: float = CUT,
        outside_lead: float = inf,
        most_candidates: int = MOST_CANDIDATES,
    ) -> None:
        super().__init__()
        self.settings = settings
        self.tags = window.tags
        self.vocabulary = vocabulary
        self.state_tags = np.arange(len(self.tags), dtype=np.int32)
        self.window = window
        self._steps = steps.astype(np.float32)  # [tag before or the start, tag]
        # The window sees the end of a sentence, so the step to it needs no weight.
        weights = np.pad(self._steps, ((0, 0), (0, 1)))
        allowed = np.where(legal_pairs(settings, self.tags), weights, -inf)
        self.transitions = Transitions.first_order(allowed[None])
        self._is_local = settings.kind == "memm"
        self._most_candidates = most_candidates
        self._cut = cut
        self._outside_lead = outside_lead

    def parts(self, respeller: Respeller) -> Parts:
        window = WindowPart(self.window.scorer, self.state_tags, self._most_candidates)
        if self.settings.scheme and "O" in self.tags:
            window = window._replace(outside=self.tags.index("O"), outside_lead=self._outside_lead)
        if self.feature_columns:  # `_with_columns` must see every tag, and normalises by itself.
            window = window._replace(most_candidates=len(self.tags))
        elif self._is_local:
            window = window._replace(local_steps=np.exp(self.transitions.rows[:, :-1]))
        elif self.settings.scheme:
            window = window._replace(legal_steps=self.transitions.rows > -inf)
        return Parts(
            self.vocabulary.index,
            respeller.spelling,
            respeller.pairs_quotes,
            self.transitions,
            window=window,
            sure_steps=self.transitions.rows > -inf,
        )

    def _with_columns(self, lattice: Lattice, text: Text) -> Lattice:
        scores = self.window.column_scores(text)
        if self._is_local:
            scores -= self._normalizers(scores, text)
        lattice = lattice.plus(scores, self.state_tags)
        if len(self.tags) <= self._most_candidates:
            return lattice
        rows = lattice.candidates
        tokens = row_of(rows.bounds)
        ranks = np.empty(len(tokens), np.int64)
        ranks[np.lexsort((-rows.scores, tokens))] = np.arange(len(tokens)) - rows.bounds[tokens]
        is_kept = ranks < self._most_candidates
        if "O" in self.tags:  # so that a legal path exists
            is_kept |= rows.states == self.tags.index("O")
        return lattice._replace(candidates=rows.where(is_kept))

    def _normalizers(self, column_scores: FloatArray, text: Text) -> FloatArray:
        """For each token and tag of an MEMM, return log Z of the step from there to the next."""
        of_words = CompiledModel.lattice(self, text).candidates.scores
        scores = of_words.reshape(column_scores.shape) + column_scores
        odds = np.exp(scores - scores.max(1, keepdims=True))
        steps = np.exp(self.transitions.rows[:-1, :-1])
        normalizers: FloatArray = np.log(np.roll(odds, -1, axis=0) @ steps.T + 1e-300)
        normalizers[text.words.bounds[1:] - 1] = 0  # No word follows.
        return normalizers

    @property
    def default_cut(self) -> float:
        # An MEMM never weighs B- against I-, so the window's scores alone cannot rank them.
        return inf if self._is_local and self.settings.scheme else self._cut

    def with_every_tag(self) -> Model:
        if len(self.tags) <= self._most_candidates:
            return self
        return self._with(self.window, most_candidates=len(self.tags))

    def with_pruning(self, *, cut: float, outside_lead: float) -> "ChainModel":
        return self._with(self.window, cut=cut, outside_lead=outside_lead)

    def with_window(self, window: Window) -> "ChainModel":
        return self._with(window)

    def _with(self, window: Window, **changes: Any) -> "ChainModel":
        search: dict[str, Any] = {
            "cut": self._cut,
            "outside_lead": self._outside_lead,
            "most_candidates": self._most_candidates,
        }
        return ChainModel(self.settings, self.vocabulary, window, self._steps, **search | changes)

    def updated(self, data: Training, given: Mapping[str, Any]) -> Model:
        """The result does not keep this model's pruning, which may no longer be safe."""
        from hmmtag.model.adapting import adaptation_to
        from hmmtag.model.linear.training import train_window
        from hmmtag.model.linear.warm_start import OldWeights

        data = data._replace(clusters=self.window.clusters)
        corpus, settings, vocabulary, origins = adaptation_to(data, self, given)
        if not set(self.feature_columns) <= set(settings.feature_columns or ()):
            hint = f"name {','.join(self.feature_columns)} too, or leave out --feature-columns."
            raise OptionError("an update keeps the model's feature columns", hint)
        cut = UPDATED_ENTITY_CUT if settings.scheme else CUT
        return train_window(
            data,
            corpus,
            settings,
            legal_pairs(settings, corpus.tags.types),
            loss=settings.kind,
            scale=UPDATE_SCALE * _scale_for(data, settings),
            build=lambda window, steps: ChainModel(settings, vocabulary, window, steps, cut=cut),
            old=OldWeights(self.window, self._steps, origins),
        )

    def arrays(self) -> dict[str, Array]:
        pruning = np.array([self._cut, self._outside_lead], np.float64)
        return self.window.arrays() | {"steps": self._steps, "pruning": pruning}

    def describe(self) -> dict[str, Any]:
        return self.window.describe()

    def describe_word(self, spelling: str, number: int) -> dict[str, Any]:
        from hmmtag.model.trellis import tags_alone

        tags = tags_alone(self, spelling, source="features")
        features = self.window.word_features(spelling, [entry["tag"] for entry in tags])
        return {"tags": tags, "features": features}


def make_settings(kind: str, given: Mapping[str, Any]) -> ChainSettings:
    options = with_defaults(kind, given, {"unknown": "spelling", **PASS_DEFAULTS})
    if options["unknown"] != "spelling":
        hint = "leave out --unknown, or use --kind bigram or --kind trigram."
        raise OptionError(f"a {kind} model always reads unknown words by spelling", hint)
    return ChainSettings(**options | checked_passes(options))


def train(data: Training, settings: ChainSettings) -> Model:
    from hmmtag.model.linear.training import train_window
    from hmmtag.model.training_corpus import describe_corpus, read_corpus

    corpus = read_corpus(data.corpus, settings, word_pairs=False)
    settings, vocabulary = describe_corpus(corpus.counts, settings, corpus.scheme)
    return train_window(
        data,
        corpus,
        settings,
        legal_pairs(settings, corpus.tags.types),
        loss=settings.kind,
        scale=_scale_for(data, settings),
        build=lambda window, steps: ChainModel(settings, vocabulary, window, steps),
    )


def _scale_for(data: Training, settings: ChainSettings) -> float:
    scale = SCALES[settings.kind]
    return scale if data.clusters is None else scale * CLUSTER_SCALE


def read(
    archive: Archive, settings: ChainSettings, tags: list[str], vocabulary: Vocabulary
) -> Model:
    window = read_window(archive, settings)
    archive.require(window.tags == tags, "window.tag_names", "differs from the model's tags")
    steps = archive.numbers("steps", "f4", -100, 100, len(tags) + 1, len(tags))
    cut, outside_lead = archive.numbers("pruning", "f8", -10, inf, 2).tolist()
    archive.require(cut > 0, "pruning", "holds a number out of range")
    return ChainModel(settings, vocabulary, window, steps, cut=cut, outside_lead=outside_lead)
