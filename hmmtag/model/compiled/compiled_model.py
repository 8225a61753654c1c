"""The models that tag on the compiled path: all but the baselines."""

from abc import abstractmethod
from math import inf
from typing import Self

import numpy as np

from hmmtag.inference import decode
from hmmtag.inference.lattice import Lattice
from hmmtag.model.base import Model
from hmmtag.model.compiled._pipeline import ListTagger, Pipeline
from hmmtag.model.compiled.naming import Naming
from hmmtag.model.compiled.parts import Lexicon, Parts, as_spelt, lattice_of
from hmmtag.model.words.respelling import Respeller
from hmmtag.text.text import Text

_MOST_PIPELINES = 4  # Each has caches, so a program that tries many lexicons must not keep all.


class CompiledModel(Model):
    """Binds its tables on first use, once for each way of looking words up."""

    def __init__(self) -> None:
        self._pipelines: dict[tuple[int, bool], Pipeline] = {}

    @abstractmethod
    def parts(self, respeller: Respeller) -> Parts:
        """Return the tables to bind."""

    @property
    def default_cut(self) -> float:
        """How far behind a window model may put a tag that the default search tries, in nats."""
        return inf

    def __copy__(self) -> Self:
        """A copy is about to differ, so it binds its tables afresh."""
        model = object.__new__(type(self))
        vars(model).update(vars(self), _pipelines={})
        return model

    def lattice(self, text: Text, lexicon: Lexicon | None = None) -> Lattice:
        return lattice_of(self._pipeline(lexicon, text), text.words)

    def best_paths(self, text: Text, lexicon: Lexicon | None, beam: float | None) -> decode.Paths:
        pipeline, words = self._pipeline(lexicon, text), text.words
        states, scores = pipeline.best_paths(*as_spelt(pipeline, words), *self._pruning(beam))
        impossible = np.flatnonzero((scores == -inf) & (np.diff(words.bounds) > 0))
        if len(impossible):
            part, tokens = text.select(impossible)
            states[tokens] = super().best_paths(part, lexicon, inf).states
        return decode.Paths(states, scores)

    def list_tagger(
        self, lexicon: Lexicon | None, beam: float | None, naming: Naming
    ) -> ListTagger | None:
        pipeline = self._pipeline(lexicon, None)
        return ListTagger(pipeline, self.state_tags, naming, *self._pruning(beam))

    def _pruning(self, beam: float | None) -> tuple[float, float]:
        return (self.default_beam, self.default_cut) if beam is None else (beam, inf)

    def _pipeline(self, lexicon: Lexicon | None, text: Text | None) -> Pipeline:
        swaps_marks = self.settings.swaps_marks(text)
        key = id(lexicon), swaps_marks  # A pipeline holds its lexicon, so none other gets that id.
        pipeline = self._pipelines.get(key)
        if pipeline is None:
            parts = self.parts(Respeller(self.vocabulary, swaps_marks=swaps_marks))
            pipeline = Pipeline(parts._replace(lexicon=lexicon))
            if len(self._pipelines) >= _MOST_PIPELINES:
                self._pipelines.clear()
            self._pipelines[key] = pipeline
        return pipeline
