"""A hidden Markov model of any kind, as the tables that the decoders read."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from hmmtag.inference.lattice import Transitions
from hmmtag.model.features.guesser import ClusterTable
from hmmtag.model.hmm.emissions import Emissions
from hmmtag.model.hmm.hmm_settings import HmmSettings
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import FloatArray, IntArray

if TYPE_CHECKING:
    from hmmtag.model.counts import Counts

UNKNOWN_WORD = "<unk>"
SENTENCE_END = "</s>"


class Hmm(NamedTuple):
    settings: HmmSettings
    tags: list[str]  # Entity tags are in IOB2 or BIOES here, whatever the corpus had.
    state_tags: IntArray  # int32
    vocabulary: Vocabulary
    transitions: Transitions
    emissions: Emissions
    lambdas: Sequence[float] | None = None  # a trigram model's interpolation weights
    # A trained model's counts, or a function that unpacks them: tagging never needs them.
    packed_counts: "Counts | Callable[[], Counts] | None" = None
    opening: FloatArray | None = None  # With arcs: P(tag) before the first symbol.

    @property
    def clusters(self) -> ClusterTable | None:
        return self.emissions.spelling.guesser.clusters if self.emissions.spelling else None

    def counts(self) -> "Counts | None":
        return self.packed_counts() if callable(self.packed_counts) else self.packed_counts
