"""What every model offers. Code outside a family's own modules knows models only through this."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from importlib import import_module
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, cast

from hmmtag.archive import Archive
from hmmtag.corpus.sentence import Tagged
from hmmtag.errors import ModelError
from hmmtag.inference import decode
from hmmtag.inference.lattice import Lattice, Transitions
from hmmtag.model.compiled._pipeline import ListTagger
from hmmtag.model.compiled.naming import Naming
from hmmtag.model.compiled.parts import Lexicon as Lexicon
from hmmtag.model.features.guesser import ClusterTable
from hmmtag.model.kinds import KINDS
from hmmtag.model.model_settings import Settings
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import Array, IntArray
from hmmtag.text.text import Text

if TYPE_CHECKING:
    from hmmtag.model.counts import Counts
    from hmmtag.model.hmm.tables import Hmm


class Model(ABC):
    """Turns text into a lattice, which the decoders search with the model's `transitions`.

    A model never changes once it is made. What a kind cannot do raises a ModelError.
    """

    settings: Settings
    tags: list[str]  # Entity tags are in `settings.inner_scheme`, whatever the corpus had.
    vocabulary: Vocabulary
    state_tags: IntArray  # int32: the tag of each state of the lattice
    transitions: Transitions

    # False if the model only names tags, so that the scores of its lattice mean nothing.
    has_probabilities = True
    # A path's score is log P(tags, words). If the model is conditional, it is instead
    # log P(tags | words) plus a constant of the sentence, which is taken off before it is shown.
    is_conditional = False
    # The names of arrays that are seldom read or repetitive start so. They are saved compressed.
    packed_arrays: tuple[str, ...] = ()
    format_version: int | None = None  # of the file that the model was read from

    @abstractmethod
    def lattice(self, text: Text, lexicon: Lexicon | None = None) -> Lattice:
        """Return each token's candidate states with their scores.

        Tokens may share a row of candidates, or each have their own.
        """

    @abstractmethod
    def arrays(self) -> dict[str, Array]:
        """Return what the model's file must hold besides its settings, tags and vocabulary."""

    @abstractmethod
    def describe(self) -> dict[str, Any]:
        """Return what `inspect` shows of this kind: "sizes", and any keys of its own."""

    @abstractmethod
    def describe_word(self, spelling: str, number: int) -> dict[str, Any]:
        """Return what `inspect --word` shows: "tags", and any keys of its own.

        `number` is the word's place in the vocabulary, or -1.
        """

    def best_paths(self, text: Text, lexicon: Lexicon | None, beam: float | None) -> decode.Paths:
        """Search the lattice. Without a `beam`, the model prunes as it sees fit."""
        lattice = self.lattice(text, lexicon)
        return decode.viterbi(
            self.transitions, lattice, self.default_beam if beam is None else beam
        )

    def list_tagger(
        self, lexicon: Lexicon | None, beam: float | None, naming: Naming
    ) -> ListTagger | None:
        """Return the same search as one compiled call from lists of words, if there is one."""
        return None

    @property
    def default_beam(self) -> float:
        """In nats, for Viterbi search."""
        return inf

    @property
    def feature_columns(self) -> Mapping[str, Sequence[str]]:
        """The `Text.columns` that it needs, each with its usual values if those are few."""
        return {}

    @property
    def has_named_tags(self) -> bool:
        return KINDS[self.settings.kind].has_named_tags

    @property
    def emits_on_arcs(self) -> bool:
        """Whether a state is a symbol with the tag that it enters."""
        return False

    @property
    def remedy_for_zeros(self) -> str:
        """What a user can do about sentences that have probability 0."""
        return "check any lexicon"

    @property
    def word_model(self) -> "Model | None":
        """For a conditional model, the part of it that gives the words a probability, if any."""
        return None

    def with_every_tag(self) -> "Model":
        """Return the same model without any limit that it sets on candidates only for speed."""
        return self

    def with_neighbours(self) -> "Model":
        """Return a model that also reads the neighbouring sentences of a document, if it can."""
        return self

    def with_settings(self, **changes: Any) -> "Model":
        """Return the same model with some of the fields of `Settings` itself changed."""
        model = copy(self)
        model.settings = replace(self.settings, **changes)
        return model

    def with_vocabulary(self, vocabulary: Vocabulary) -> "Model":
        """Return the same model with another record of the same words."""
        model = copy(self)
        model.vocabulary = vocabulary
        return model

    def with_english_splitting(self) -> "Model":
        """Return a model that splits raw text by the rules for English, also after an update."""
        own = self.vocabulary
        plain = Vocabulary(own.index, own.frequency, own.entities)
        return self.with_vocabulary(plain).with_settings(splitting="english")

    def require_probabilities(self, purpose: str) -> None:
        if not self.has_probabilities:
            hint = "use a model from `train` or `em`."
            raise ModelError(f"a baseline has no probabilities, so it cannot {purpose}", hint)

    def hmm(self, purpose: str) -> "Hmm":
        """Return the HMM that gives the model's likelihoods and samples, and that EM refits."""
        self.require_probabilities(purpose)
        message = f"a {self.settings.kind} model gives words no probability, so it cannot {purpose}"
        raise ModelError(message, "train a model with --kind lexicalized or --kind hybrid.")

    def with_hmm(self, hmm: "Hmm") -> "Model":
        """Return the model with its HMM replaced by one that was refitted."""
        raise ModelError(f"a {self.settings.kind} model has no HMM to replace")

    def updated(self, data: "Training", given: Mapping[str, Any]) -> "Model":
        """Go on learning from a corpus. Its settings stay, except for those `given`."""
        hint = (
            "update a model that `train` made, or train on all the data; "
            "`em --init` continues other HMMs."
        )
        raise ModelError(f"a {self.settings.kind} model keeps no counts to add to", hint)

    def exported(self) -> dict[str, Any]:
        """Return the model in the JSON format of hand-written HMMs."""
        self.require_probabilities("be exported")
        hint = "only first-order HMMs export: train one with --kind bigram."
        raise ModelError(f"a {self.settings.kind} model cannot be exported", hint)


class Training(NamedTuple):
    """What a model learns from."""

    corpus: "Tagged | Counts"  # Sentences may be a stream, which can be read only once.
    # For a kind that trains in passes: scores the model of each, so that the best is kept.
    judge: Callable[[Model], float] | None = None
    clusters: ClusterTable | None = None


class Family(Protocol):
    """The functions of a module that a line of `KINDS` names."""

    def make_settings(self, kind: str, given: Mapping[str, Any]) -> Settings:
        """Check the settings that a user or a saved model gave, and fill in the kind's defaults.

        `given` holds no None. Raise an OptionError for a setting that the kind does not have.
        """

    def train(self, data: Training, settings: Any) -> Model:
        """Fit a model, given what `make_settings` returned. Add to that how the corpus was read."""

    def read(
        self, archive: Archive, settings: Any, tags: list[str], vocabulary: Vocabulary
    ) -> Model:
        """Undo `Model.arrays`, and check all that a kernel relies on."""


def family_of(kind: str) -> Family:
    return cast(Family, import_module(f"hmmtag.model.{KINDS[kind].module}"))
