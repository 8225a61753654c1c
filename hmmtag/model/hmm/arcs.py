"""HMMs that emit on their arcs: their tables, and the kind that counts them from labelled paths."""

from dataclasses import replace

import numpy as np

from hmmtag.errors import CorpusError
from hmmtag.inference.lattice import Candidates, Transitions
from hmmtag.model.counts import NONE, Counts, tag_of
from hmmtag.model.hmm.emissions import Emissions
from hmmtag.model.hmm.estimate.smoothing import normalized
from hmmtag.model.hmm.hmm_settings import HmmSettings
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import FloatArray, IntArray, bounds_of, log, table
from hmmtag.support.limits import MAX_ARC_STATES, MAX_TRANSITION_CELLS


def arc_model(
    settings: HmmSettings,
    tags: list[str],
    vocabulary: Vocabulary,
    *,
    states: IntArray,
    arcs: FloatArray,
    opening: FloatArray,
) -> Hmm:
    """Make a state of each (symbol, tag entered), which emits that symbol for certain.

    `states` lists those pairs, and `arcs[tag, state]` has a last column for stopping. The model
    gets one more row for the first step, which mixes the others by the `opening` probabilities.
    """
    emits, state_tags = np.ascontiguousarray(states.T, np.int32)
    rows = np.vstack([arcs, np.append(opening @ arcs[:, :-1], 0)])
    if settings.boundary != "stop":
        rows[:-1, -1] = 1
    contexts = np.append(state_tags, np.int32(len(tags))).reshape(1, 1, -1)
    order = np.argsort(emits, kind="stable").astype(np.int32)
    bounds = bounds_of(np.bincount(emits, minlength=len(vocabulary.words)))
    return Hmm(
        settings,
        tags,
        state_tags,
        vocabulary,
        Transitions(np.arange(len(states) + 1, dtype=np.int32), contexts, log(rows)),
        Emissions(Candidates(bounds, order, np.zeros(len(order))), np.full(len(states), -np.inf)),
        opening=opening,
    )


def count_arcs(counts: Counts, settings: HmmSettings) -> Hmm:
    """The first token of each path gives the starting state. Each later one is an arc."""
    _, _, before, word, label, is_last = counts.transitions.keys
    n, target, n_tags = counts.transitions.counts, tag_of(label), len(counts.tags)
    is_arc = before != NONE
    if not is_arc.any():
        hint = "write the starting state and then each arc on a line, as in: -/S1 a/S2 b/S1"
        raise CorpusError("found no arcs: no path has a second token", hint)
    used, symbol = np.unique(word[is_arc], return_inverse=True)
    alpha, entered = settings.alpha_trans or 0.0, symbol * n_tags + target[is_arc]
    # Smoothing makes an arc of every symbol between every two states.
    pairs = np.arange(len(used) * n_tags) if alpha else np.unique(entered)
    if len(pairs) > MAX_ARC_STATES or len(pairs) * n_tags > MAX_TRANSITION_CELLS:
        message = f"{len(pairs):,} pairs of a symbol and a state are too many for an arcs model"
        raise CorpusError(message, "use --kind bigram, whose states emit the symbols.")

    sources, states = tag_of(before[is_arc]), pairs.searchsorted(entered)
    arcs = table(sources, states, n[is_arc], n_tags, len(pairs) + 1) + alpha
    if settings.boundary == "stop":
        arcs[:, -1] += np.bincount(target, n * is_last, n_tags)
    else:
        arcs[:, -1] = 0
    opening = normalized(np.bincount(target, n * ~is_arc, n_tags) + alpha)
    vocabulary = Vocabulary([counts.words[i] for i in used], np.bincount(symbol, n[is_arc]))
    settings = replace(
        settings, column=counts.column, word_column=counts.word_column, tag_map=counts.tag_map
    )
    listed = np.column_stack(np.divmod(pairs, n_tags))
    return arc_model(
        settings,
        list(counts.tags),
        vocabulary,
        states=listed,
        arcs=normalized(arcs),
        opening=opening,
    )
