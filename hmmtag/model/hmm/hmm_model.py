"""Hidden Markov models: counted from tagged text, learnt by EM, or written by hand.

What `tag` does not need is imported when it is asked for.
"""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, Any

from hmmtag.archive import Archive
from hmmtag.corpus.sentence import Tagged
from hmmtag.errors import ModelError, OptionError
from hmmtag.model.base import Model, Training
from hmmtag.model.compiled.compiled_model import CompiledModel
from hmmtag.model.compiled.parts import Parts
from hmmtag.model.hmm.hmm_arrays import hmm_arrays, read_hmm
from hmmtag.model.hmm.hmm_parts import hmm_parts
from hmmtag.model.hmm.hmm_settings import HmmSettings
from hmmtag.model.hmm.hmm_settings import make_settings as make_settings
from hmmtag.model.hmm.nucleotides import with_other_codes
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.words.respelling import Respeller
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import Array

if TYPE_CHECKING:
    from hmmtag.model.counts import Counts

# In nats, for Viterbi search in a second-order model. A path into an entity may fall far behind
# before the word that justifies it.
BEAM, ENTITY_BEAM = 7.0, 12.0


class HmmModel(CompiledModel):
    """The tables of an `Hmm`, behind the interface of all models."""

    settings: HmmSettings
    packed_arrays = ("counts.", "classes.states", "transitions.contexts")

    def __init__(self, hmm: Hmm) -> None:
        super().__init__()
        self._hmm = hmm
        self.settings = hmm.settings
        self.tags = hmm.tags
        self.vocabulary = hmm.vocabulary
        self.state_tags = hmm.state_tags
        self.transitions = hmm.transitions

    def parts(self, respeller: Respeller) -> Parts:
        return hmm_parts(with_other_codes(self._hmm), respeller)

    def arrays(self) -> dict[str, Array]:
        return hmm_arrays(self._hmm)

    def describe(self) -> dict[str, Any]:
        from hmmtag.model.hmm.hmm_summary import describe_hmm

        return describe_hmm(self._hmm)

    def describe_word(self, spelling: str, number: int) -> dict[str, Any]:
        from hmmtag.model.hmm.hmm_summary import describe_emissions

        return describe_emissions(self._hmm, spelling, number)

    @property
    def default_beam(self) -> float:
        if self.transitions.order == 1 or self.settings.is_handwritten:  # Exact is quick enough.
            return inf
        return ENTITY_BEAM if self.settings.scheme else BEAM

    @property
    def emits_on_arcs(self) -> bool:
        return self.settings.arcs

    @property
    def remedy_for_zeros(self) -> str:
        if self.settings.is_handwritten:
            return "check the words and the model's zeros, or `train` a model with --alpha"
        if self.settings.arcs:
            return "check the words, or train with smoothing: --alpha"
        if self._hmm.packed_counts is None:
            return "check any lexicon, or run `em` with smoothing: --alpha"
        return "check any lexicon, or train with smoothing: --alpha-emit, --alpha-trans"

    def with_settings(self, **changes: Any) -> "HmmModel":
        return HmmModel(self._hmm._replace(settings=replace(self.settings, **changes)))

    def with_vocabulary(self, vocabulary: Vocabulary) -> "HmmModel":
        return HmmModel(self._hmm._replace(vocabulary=vocabulary))

    def hmm(self, purpose: str) -> Hmm:
        return self._hmm

    def with_hmm(self, hmm: Hmm) -> Model:
        return HmmModel(hmm)

    def updated(self, data: Training, given: Mapping[str, Any]) -> Model:
        if self.settings.kind == "arcs":
            hint = "leave out --update, and train with --kind arcs on all the paths."
            raise ModelError("an arcs model keeps no counts to add to", hint)
        if self._hmm.packed_counts is None:
            return super().updated(data, given)
        return HmmModel(updated_hmm(self._hmm, data.corpus, given))

    def exported(self) -> dict[str, Any]:
        from hmmtag.model.hmm.export import as_handwritten

        if self.transitions.order == 2 and not self.settings.is_handwritten:
            hint = "only first-order models export: train one with --kind bigram."
            raise ModelError(f"a {self.settings.kind} model is of second order", hint)
        return as_handwritten(self._hmm)


def train(data: Training, settings: HmmSettings) -> Model:
    from hmmtag.model.hmm.estimate.estimator import estimate

    if settings.arcs:
        return HmmModel(_count_arcs(data, settings))
    if data.clusters is not None and settings.unknown != "spelling":
        message = f"this {settings.kind} model has no guesser to read the clusters"
        raise OptionError(message, "add --unknown spelling, or use another kind.")
    return HmmModel(estimate(_counts_of(data.corpus, settings), settings, data.clusters))


def _count_arcs(data: Training, settings: HmmSettings) -> Hmm:
    from hmmtag.model.hmm.arcs import count_arcs

    if data.clusters is not None:
        raise OptionError("an arcs model reads no clusters", "leave out --clusters.")
    return count_arcs(_counts_of(data.corpus, settings), settings)


def updated_hmm(hmm: Hmm, corpus: "Tagged | Counts", given: Mapping[str, Any]) -> Hmm:
    """Estimate an HMM again, from the counts that it keeps and those of a corpus."""
    from hmmtag.corpus.checks import warn_if_foreign
    from hmmtag.model.hmm.estimate.estimator import estimate

    kind, earlier = hmm.settings.kind, hmm.counts()
    assert earlier is not None
    changes = dict(given)
    if changes.pop("kind", kind) != kind:
        hint = "leave out --kind, or train a new model on all the data."
        raise OptionError(f"an update keeps the model's kind, which is {kind}", hint)
    settings = make_settings(kind, hmm.settings.of_kind() | changes)
    settings = replace(settings, licence=hmm.settings.licence, splitting=hmm.settings.splitting)
    counts = _counts_of(corpus, settings)
    warn_if_foreign(counts.tag_counts(), earlier.tags, None)
    total = earlier + counts
    if settings.splitting != "corpus":  # The evidence would never be read.
        total = replace(total, splitting=None)
    return estimate(total, settings, hmm.clusters)


def _counts_of(corpus: "Tagged | Counts", settings: HmmSettings) -> "Counts":
    from hmmtag.model.counts import Counts, count_sentences

    if isinstance(corpus, Counts):
        return corpus
    return count_sentences(corpus, word_pairs=settings.is_lexicalized or settings.arcs)


def read(archive: Archive, settings: HmmSettings, tags: list[str], vocabulary: Vocabulary) -> Model:
    return HmmModel(read_hmm(archive, settings, tags, vocabulary))
