"""Bind an HMM's tables to the compiled path."""

import numpy as np

from hmmtag.inference.lattice import Lattice
from hmmtag.model.compiled._emitter import Emitter
from hmmtag.model.compiled._pipeline import Pipeline
from hmmtag.model.compiled.parts import Parts, lattice_of
from hmmtag.model.hmm.nucleotides import with_other_codes
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.words.respelling import Respeller
from hmmtag.text.tokens import Tokens


def hmm_parts(hmm: Hmm, respeller: Respeller, *, guess: bool = True) -> Parts:
    """Without `guess`, all unknown words are one event, as a true distribution needs."""
    outcomes = hmm.transitions.outcomes
    return Parts(
        hmm.vocabulary.index,
        respeller.spelling if guess else respeller.own_spelling,
        respeller.pairs_quotes,
        hmm.transitions,
        Emitter(hmm.emissions, hmm.state_tags, len(hmm.tags), guess),
        is_dense=np.array_equal(outcomes, np.arange(len(outcomes))),
    )


def build_lattice(hmm: Hmm, words: Tokens, *, guess: bool = True) -> Lattice:
    """Return the lattice of an HMM's tables, which need not yet be a model's."""
    hmm = with_other_codes(hmm)
    respeller = Respeller(hmm.vocabulary, swaps_marks=hmm.settings.swaps_marks())
    return lattice_of(Pipeline(hmm_parts(hmm, respeller, guess=guess)), words)
