"""What the kinds with window features share: the way in for their feature columns.

The compiled path keeps each word's scores, so it knows the words alone. A model that reads other
columns takes its lattice from there, and adds their scores to it.
"""

from abc import abstractmethod
from collections.abc import Mapping, Sequence

import numpy as np

from hmmtag.inference import decode
from hmmtag.inference.lattice import Lattice
from hmmtag.model.base import Model
from hmmtag.model.compiled._pipeline import ListTagger
from hmmtag.model.compiled.compiled_model import CompiledModel
from hmmtag.model.compiled.naming import Naming
from hmmtag.model.compiled.parts import Lexicon
from hmmtag.model.linear.window import Window
from hmmtag.support.arrays import row_batches
from hmmtag.text.text import Text

_MOST_SCORES = 1_000_000  # tokens × tags that are searched together


class WindowModel(CompiledModel):
    window: Window
    is_conditional = True

    @abstractmethod
    def _with_columns(self, lattice: Lattice, text: Text) -> Lattice:
        """Add the scores of a text's columns to the lattice of its words."""

    @property
    def feature_columns(self) -> Mapping[str, Sequence[str]]:
        return self.window.columns

    def lattice(self, text: Text, lexicon: Lexicon | None = None) -> Lattice:
        lattice = super().lattice(text, lexicon)
        if self.feature_columns and len(lattice.ids):
            return self._with_columns(lattice, text)
        return lattice

    def best_paths(self, text: Text, lexicon: Lexicon | None, beam: float | None) -> decode.Paths:
        runs = []
        if self.feature_columns:
            runs = row_batches(text.words.bounds, _MOST_SCORES // len(self.tags))
        if not runs:
            return super().best_paths(text, lexicon, beam)
        parts = (text.select(np.arange(start, end))[0] for start, end in runs)
        found = [Model.best_paths(self, part, lexicon, beam) for part in parts]
        return decode.Paths(*map(np.concatenate, zip(*found, strict=True)))

    def list_tagger(
        self, lexicon: Lexicon | None, beam: float | None, naming: Naming
    ) -> ListTagger | None:
        return None if self.feature_columns else super().list_tagger(lexicon, beam, naming)
