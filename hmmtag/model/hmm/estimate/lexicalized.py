"""A second-order HMM whose states are (tag, class). docs/models.md gives the formulas."""

import numpy as np

from hmmtag.inference.lattice import Candidates, Refinement
from hmmtag.model.counts import group, tally
from hmmtag.model.features.guesser import SHAPES, Profile
from hmmtag.model.hmm.emissions import Classes
from hmmtag.model.hmm.estimate.smoothing import add_k, witten_bell
from hmmtag.model.hmm.estimate.transition_estimates import Rows, Steps, commonest_contexts
from hmmtag.support.arrays import BoolArray, FloatArray, IntArray, distinct, row_of, table

MAX_WORDS, LEAST_WORD_COUNT = 1000, 5  # of the lower-cased words that are classes of their own
MAX_ENDINGS = 40
LEAST_CONTEXT_COUNT = 2
TRIGRAM_SHARE = 0.4  # of P(tag | two tags) in a back-off; P(tag | state) has the rest
# Lower orders matter only for what higher ones never saw, so, as in Kneser-Ney smoothing, they
# count in how many contexts an event occurs more than how often.
DAMPING = 0.5


def choose_classes(
    words: Profile, frequency: FloatArray, seen: Candidates, n_tags: int
) -> tuple[Classes, IntArray]:
    """Return the classes, and the tag of each state. A state is a pair that the corpus has.

    `seen` has each word's tags, with how often the corpus had them.
    """
    is_common = _commonest(words.lower, frequency, MAX_WORDS, LEAST_WORD_COUNT)
    endings = words.ending[~is_common]
    endings = endings[_commonest(endings, frequency[~is_common], MAX_ENDINGS, 0)]
    endings, forms = distinct(endings), distinct(words.form[is_common])
    classes = Classes(np.concatenate([endings, forms]), np.empty(0))
    n_open, n_classes = SHAPES + len(endings), SHAPES + len(classes.keys)

    rows = classes.of(words)
    counts = table(rows[row_of(seen.bounds)], seen.states, seen.scores, n_classes, n_tags)
    exists = counts > 0
    exists[0] |= ~exists.any(0)  # Every tag needs a state.
    states = np.full(exists.shape, -1, np.int32)
    states[exists] = np.arange(np.count_nonzero(exists))
    # For a pair without a state, the word's shape stands in, or else the tag's commonest class.
    is_open = exists[:n_open].any(0)
    commonest = np.where(is_open, counts[:n_open].argmax(0), counts.argmax(0))
    of_shape = np.where(exists[:SHAPES], states[:SHAPES], states[commonest, np.arange(n_tags)])
    shapes = np.minimum(np.arange(n_classes), SHAPES - 1)
    shapes[rows] = words.shape
    states = np.where(exists, states, of_shape[shapes])
    return classes._replace(states=states), np.nonzero(exists)[1].astype(np.int32)


def _commonest(keys: IntArray, counts: FloatArray, most: int, least: float) -> BoolArray:
    """Say of each key whether it is among the `most` with the greatest total count."""
    numbers = np.unique(keys, return_inverse=True)[1]
    total = np.bincount(numbers, counts)
    chosen = np.zeros(len(total), bool)
    chosen[np.argsort(-total, kind="stable")[:most]] = True
    return np.logical_and(chosen, total >= least)[numbers]


def tag_rows(weight: float, outcomes: IntArray, steps: Steps, allowed: BoolArray) -> Rows:
    """Estimate P(tag | tag two back, state before)."""
    width = len(allowed)
    steps = steps._replace(state=outcomes[steps.state]).merged()
    (before, tag), counts = tally([steps.before, steps.state], steps.counts)
    pairs = table(outcomes[before], tag, counts**DAMPING, width, width)
    unigram = add_k(np.broadcast_to(pairs.sum(0), pairs.shape), 1e-3, allowed)
    bigram = witten_bell(pairs, unigram, weight)
    by_state = table(before, tag, counts, len(outcomes), width)
    by_state = witten_bell(by_state, bigram[outcomes], weight)

    places, seen = commonest_contexts(steps, width, LEAST_CONTEXT_COUNT)
    earlier, before = steps.earlier[places], steps.before[places]
    # Number the pairs of tags that end a chosen context, and count every step from them.
    pair = group([steps.earlier, outcomes[steps.before]])[1]
    needed, first, pair_of_context = np.unique(pair[places], return_index=True, return_inverse=True)
    used = np.isin(pair, needed, kind="table")
    triples = table(
        needed.searchsorted(pair[used]), steps.state[used], steps.counts[used] ** DAMPING,
        len(needed), width,
    )  # fmt: skip
    trigram = witten_bell(triples, bigram[outcomes[before[first]]], weight)
    lower = (TRIGRAM_SHARE * trigram)[pair_of_context]
    lower += ((1 - TRIGRAM_SHARE) * by_state)[before]
    full = witten_bell(table(seen.before, seen.state, seen.counts, *lower.shape), lower, weight)
    return Rows(np.vstack([by_state, full]), earlier, before)


def class_factor(weight: float, outcomes: IntArray, steps: Steps) -> tuple[Refinement, FloatArray]:
    """Estimate P(class | tag, state before), backing off to the tag before and then to the tag.

    Also return the back-off's share for each (state before, tag), which the rows must carry.
    """
    size, width = len(outcomes), int(outcomes[-1]) + 1
    weight = max(weight, 1e-9)  # The tables of a refinement hold no log 0.
    (before, state), counts = tally([steps.before, steps.state], steps.counts)
    tag, damped = outcomes[state], counts**DAMPING
    by_tag = np.bincount(state, damped, size) + 0.1
    by_tag /= np.bincount(outcomes, by_tag)[outcomes]

    def back_off(rows: IntArray, tags: IntArray, n: FloatArray, height: int) -> FloatArray:
        return weight * table(rows, tags, np.minimum(n, 1), height, width) + 1e-100

    (tag_before, pair_state), pair_counts = tally([outcomes[before], state], damped)
    pair_tag = outcomes[pair_state]
    spare = back_off(tag_before, pair_tag, pair_counts, width)
    base = table(tag_before, pair_state, pair_counts, width, size) + spare[:, outcomes] * by_tag
    base /= (table(tag_before, pair_tag, pair_counts, width, width) + spare)[:, outcomes]

    spare = back_off(before, tag, counts, size)
    bonus = np.log1p(counts / (spare[before, tag] * base[outcomes[before], state]))
    pairs = (before.astype(np.int64) * size + state).astype(np.uint32)
    refinement = Refinement(np.log(base).astype(np.float32, "C"), pairs, bonus.astype(np.float32))
    return refinement, spare / (table(before, tag, counts, size, width) + spare)
