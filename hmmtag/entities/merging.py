"""Make one layer of entities from those of several models and rules."""

from collections.abc import Callable, Sequence

import numpy as np

from hmmtag.corpus.writer import Spans, Tagging, find_entities, join_spans
from hmmtag.support.arrays import FloatArray, IntArray, bounds_of
from hmmtag.text.tokens import Tokens

NEVER = "O"  # the type of a rule that says "never an entity"


def merge_entities(
    taggings: Sequence[Tagging],
    matches: Sequence[Spans],
    bounds: IntArray,
    *,
    spell: Callable[[Tokens], Tokens],
    confidence: bool,
) -> Tagging:
    """Merge the models' taggings and the rules' matches, of sentences with these bounds.

    Where spans overlap, the longer wins. In a tie "never an entity" wins, then a rule over a
    model, then the later of either. `spell` turns IOB2 tags into those that are printed.
    """
    parts = [find_entities(tagging) for tagging in taggings]
    for found in matches:
        parts.append(found._replace(confidence=np.ones(len(found.firsts)) if confidence else None))
    spans, sources = _with_sources(parts)
    is_never = np.array([label == NEVER for label in spans.labels], bool)[spans.label_ids]
    kept = longest_first(spans.firsts, spans.ends, np.where(is_never, len(parts), sources))
    entities = spans.take(kept[~is_never[kept]])
    merged = Tagging(spell(_as_tags(entities, bounds)))
    if entities.confidence is None:
        return merged
    # Spelling may rename, drop or join entities, so each takes the confidence of its first word.
    of_words = np.ones(bounds[-1])
    of_words[entities.firsts] = entities.confidence
    return merged._replace(
        confidence=_tag_confidence(taggings, parts, spans.take(kept), sources[kept], bounds),
        entity_confidence=of_words[find_entities(merged).firsts],
    )


def _with_sources(parts: list[Spans]) -> tuple[Spans, IntArray]:
    """Join spans, and give each the number of its part."""
    firsts = np.concatenate([part.firsts for part in parts])
    sources = np.repeat(np.arange(len(parts)), [len(part.firsts) for part in parts])
    return join_spans(parts), sources[np.argsort(firsts, kind="stable")]


def longest_first(firsts: IntArray, ends: IntArray, strengths: IntArray) -> IntArray:
    """Choose spans that do not overlap: the longest first, then the strongest, then the leftmost.

    The spans are in order of their first words. Return the places of the chosen, in order.
    """
    if not len(firsts):
        return np.zeros(0, np.int64)
    order = np.lexsort((-strengths, firsts - ends))
    firsts, ends = firsts[order], ends[order]
    words, bounds = _words_of(firsts, ends)
    ranks, lengths = np.arange(len(order)), ends - firsts

    # Nearly all spans are settled at once: those that are the best at each of their words win,
    # and those that touch a winner lose.
    best = np.full(ends.max(), len(order))
    np.minimum.at(best, words, np.repeat(ranks, lengths))
    wins = np.minimum.reduceat(best[words], bounds[:-1]) == ranks
    is_taken = np.zeros(len(best), bool)
    is_taken[words[np.repeat(wins, lengths)]] = True
    for rank in np.flatnonzero(~np.logical_or.reduceat(is_taken[words], bounds[:-1])).tolist():
        own = is_taken[firsts[rank] : ends[rank]]
        if not own.any():
            wins[rank] = own[:] = True
    return np.sort(order[wins])


def _words_of(firsts: IntArray, ends: IntArray) -> tuple[IntArray, IntArray]:
    """Return the words of each span in turn, and the bounds of the spans among them."""
    bounds = bounds_of(ends - firsts)
    return np.arange(bounds[-1]) + np.repeat(firsts - bounds[:-1], ends - firsts), bounds


def _as_tags(spans: Spans, bounds: IntArray) -> Tokens:
    names = ["O", *(f"{marker}-{label}" for label in spans.labels for marker in "BI")]
    ids = np.zeros(bounds[-1], np.int32)
    words, _ = _words_of(spans.firsts, spans.ends)
    ids[words] = np.repeat(2 * spans.label_ids + 2, spans.ends - spans.firsts)
    ids[spans.firsts] -= 1
    # A model's O has the label "", which marks nothing.
    names = ["O" if name[2:] in ("", NEVER) else name for name in names]
    return Tokens(names, ids, bounds).renamed(names)


def _tag_confidence(
    taggings: Sequence[Tagging],
    parts: list[Spans],
    winners: Spans,
    sources: IntArray,
    bounds: IntArray,
) -> FloatArray:
    """A word in a span has its winner's confidence. Any other has the least that it is outside."""
    outside, inside = np.ones(bounds[-1]), np.ones(bounds[-1])
    words, _ = _words_of(winners.firsts, winners.ends)
    source_of_words = np.repeat(sources, winners.ends - winners.firsts)
    for source, tagging in enumerate(taggings):
        assert tagging.confidence is not None
        marked, _ = _words_of(parts[source].firsts, parts[source].ends)
        own = tagging.confidence.copy()
        own[marked] = 1 - own[marked]
        np.minimum(outside, own, out=outside)
        won = words[source_of_words == source]
        inside[won] = tagging.confidence[won]
    outside[words] = inside[words]
    return outside
