"""Make one layer of entities from those of several models and rules."""

from collections.abc import Callable, Sequence

import numpy as np

from hmmtag.corpus.writer import Spans, Tagging, concatenate_spans, find_entities
from hmmtag.entities._names import claim_words
from hmmtag.support.arrays import FloatArray, IntArray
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
    model, then the later source, and then the span that its source lists first.
    `spell` turns IOB2 tags into those that are printed.
    """
    parts = [find_entities(tagging) for tagging in taggings]
    for found in matches:
        parts.append(found._replace(confidence=np.ones(len(found.firsts)) if confidence else None))
    spans = concatenate_spans(parts)
    sources = np.repeat(np.arange(len(parts)), [len(part.firsts) for part in parts])
    is_never = np.array([label == NEVER for label in spans.labels], bool)[spans.label_ids]
    order = _best_first(spans, np.where(is_never, len(parts), sources))
    owners = claim_words(spans.firsts, spans.ends, order, bounds[-1])
    merged = Tagging(spell(_as_tags(spans, owners, bounds)))
    if not confidence:
        return merged
    assert spans.confidence is not None
    # Spelling may rename, drop or join entities, so each takes the confidence of its first word.
    of_words = np.append(spans.confidence, 1.0)[owners]
    return merged._replace(
        confidence=_tag_confidence(taggings, np.append(sources, -1)[owners]),
        entity_confidence=of_words[find_entities(merged).firsts],
    )


def _best_first(spans: Spans, strengths: IntArray) -> IntArray:
    """Order spans: the longest first, then the strongest, and else as they are."""
    ranks = (spans.ends - spans.firsts) * (strengths.max(initial=0) + 1) + strengths
    ranks = ranks.max(initial=0) - ranks
    # NumPy sorts small numbers in linear time.
    return np.argsort(ranks.astype(np.min_scalar_type(ranks.max(initial=0))), kind="stable")


def _as_tags(spans: Spans, owners: IntArray, bounds: IntArray) -> Tokens:
    """Return IOB2 tags, given the span that each word is in, or -1."""
    names = ["O", *(f"{marker}-{label}" for label in spans.labels for marker in "BI")]
    # A model's O has the label "", which marks nothing.
    table = Tokens.from_lists([["O" if name[2:] in ("", NEVER) else name for name in names]])
    ids = table.ids[np.append(2 * spans.label_ids + 2, 0)].take(owners)
    won = np.flatnonzero(owners[spans.firsts] == np.arange(len(spans.firsts)))
    ids[spans.firsts[won]] = table.ids[2 * spans.label_ids[won] + 1]
    return Tokens(table.types, ids, bounds)


def _tag_confidence(taggings: Sequence[Tagging], sources: IntArray) -> FloatArray:
    """A word in a span has its source's confidence. Any other has the least that it is outside.

    `sources` is -1 for a word in no span.
    """
    outside, inside = np.ones(len(sources)), np.ones(len(sources))
    for source, (tags, own, *_) in enumerate(taggings):
        assert own is not None
        is_marked = np.array([tag != "O" for tag in tags.types], bool)[tags.ids]
        np.minimum(outside, np.where(is_marked, 1 - own, own), out=outside)
        inside[sources == source] = own[sources == source]
    return np.where(sources < 0, outside, inside)
