"""What the compiled path is made of, for each kind of model."""

from collections.abc import Callable, Mapping
from math import inf
from typing import NamedTuple, TypeAlias

import numpy as np

from hmmtag.inference.lattice import Candidates, Lattice, Transitions
from hmmtag.model.compiled._emitter import Emitter
from hmmtag.model.compiled._pipeline import Pipeline
from hmmtag.model.compiled._scorer import Scorer
from hmmtag.model.words._vocabulary import Index
from hmmtag.model.words.respelling import with_paired_quotes
from hmmtag.support.arrays import BoolArray, FloatArray, IntArray
from hmmtag.text.tokens import Tokens

Lexicon: TypeAlias = Mapping[str, list[int]]  # word → the model's tags that it may take

CACHE_BYTES = 56 * 2**20  # for each thread


class WindowPart(NamedTuple):
    """How a window model's scores enter the lattice."""

    scorer: Scorer
    state_tags: IntArray  # int32: the window model's tag for each state, or -1 if it has none
    most_candidates: int  # of a token, where no HMM chooses them
    outside: int = -1  # the tag O, which is then always among them
    outside_lead: float = inf  # see `ChainModel`
    emission_scale: float = 1.0  # multiplies an HMM's scores
    new_words: IntArray | None = None  # uint8: the known words that it must leave to the HMM
    legal_steps: BoolArray | None = None  # [tag before or the start, tag or the end]
    local_steps: FloatArray | None = None  # of an MEMM: exp(weight) of [tag before, tag]


class Parts(NamedTuple):
    """An HMM's emissions, a window model, or both; and how to look a word up."""

    words: Index
    respell: Callable[[str], str]  # is asked only about unknown words that are not plain
    pairs_quotes: bool
    transitions: Transitions
    emitter: Emitter | None = None
    window: WindowPart | None = None
    lexicon: Lexicon | None = None
    is_dense: bool = False  # see `Chart`
    sure_steps: BoolArray | None = None  # see `Chart`
    cache_bytes: int = CACHE_BYTES


def as_spelt(pipeline: Pipeline, words: Tokens) -> Tokens:
    """Do the one respelling that depends on a word's neighbours."""
    return with_paired_quotes(words) if pipeline.parts.pairs_quotes else words


def lattice_of(pipeline: Pipeline, words: Tokens) -> Lattice:
    """Return every candidate of every token."""
    types, ids, bounds = as_spelt(pipeline, words)
    if pipeline.parts.window is not None:
        rows = Candidates(*pipeline.candidates(types, ids, bounds))
        return Lattice(rows, np.arange(len(ids), dtype=np.int32), bounds)
    # A word's candidates do not depend on its neighbours, so a row for each type is enough.
    each_alone = np.arange(len(types) + 1, dtype=np.int64)
    rows = Candidates(*pipeline.candidates(types, each_alone[:-1].astype(np.int32), each_alone))
    return Lattice(rows, ids, bounds)
