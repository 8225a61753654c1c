"""Fit the labels of a ready-made token classifier to our tags, which mark entities in BIOES."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.support.arrays import FloatArray, IntArray
from hmmtag.tags import notations, schemes

UNLIKELY = 5.0  # nats, taken from a tag for which the classifier has no label
# The prefixes of the labels that may stand for each of ours, the best first.
_STAND_INS = {"B": "B", "I": "I", "E": "ELI", "S": "SUB"}


class Labelling(NamedTuple):
    """Tag i has the score of the label `origins[i]`, less `penalties[i]`."""

    tags: list[str]
    origins: IntArray
    penalties: list[float]
    marks_entities: bool = False
    marks_ends: bool = False  # as BIOES and BILOU do


def with_every_prefix(tags: Iterable[str]) -> list[str]:
    """Add the entity tags that a small corpus may lack, such as I- if no name has three words."""
    tags = list(tags)
    types = sorted({schemes.split_tag(tag)[1] for tag in tags} - {""})
    every = ["O", *(f"{prefix}-{type_}" for type_ in types for prefix in "BIES")]
    return list(dict.fromkeys([*tags, *every]))


def labelling_of(labels: Sequence[str]) -> Labelling:
    if not notations.marks_entities(labels):
        tags = list(dict.fromkeys(labels))
        return Labelling(tags, np.array([labels.index(tag) for tag in tags]), [0.0] * len(tags))
    parts = [schemes.split_tag(notations.standard_tag(label)) for label in labels]
    tags = sorted(with_every_prefix(f"B-{type_}" for _, type_ in parts if type_))
    origins, penalties = [], []
    for prefix, type_ in map(schemes.split_tag, tags):
        found = [(each, type_) for each in _STAND_INS.get(prefix, "O") if (each, type_) in parts]
        of_type = [part for part in parts if part[1] == type_]
        origins.append(parts.index([*found, *of_type, parts[0]][0]))
        penalties.append(0.0 if found else UNLIKELY)
    marks_ends = any(prefix in "ELSU" for prefix, _ in parts)
    return Labelling(tags, np.array(origins), penalties, marks_entities=True, marks_ends=marks_ends)


def with_stray_insides(scores: FloatArray, tags: list[str], bounds: IntArray) -> FloatArray:
    """Let I- open an entity, as far as the word before is unlikely to be of the same type.

    A classifier's labels do not say whether it learnt IOB2 or IOB1, where that is the rule.
    """
    types = sorted({schemes.split_tag(tag)[1] for tag in tags} - {""})
    begins, insides, singles = (
        [tags.index(f"{each}-{type_}") for type_ in types] for each in "BIS"
    )
    total = np.logaddexp.reduce(scores[:, [tags.index("O"), *begins, *insides]], 1, keepdims=True)
    scores = scores - total
    is_of_type = np.exp(scores[:, begins]) + np.exp(scores[:, insides])
    follows_its_type = np.roll(is_of_type, 1, axis=0)
    follows_its_type[bounds[bounds < len(scores)]] = 0
    stray = scores[:, insides] + np.log(np.maximum(1 - follows_its_type, 1e-30))
    scores[:, begins] = scores[:, singles] = np.logaddexp(scores[:, begins], stray)
    return scores


def completed(tags: list[str], origins: IntArray) -> tuple[list[str], IntArray]:
    """Return `with_every_prefix`, where an added tag has the origin of another of its type."""
    every = with_every_prefix(tags)
    of_type = {schemes.split_tag(tag)[1]: origin for tag, origin in zip(tags, origins, strict=True)}
    added = [of_type.get(schemes.split_tag(tag)[1], 0) for tag in every[len(tags) :]]
    return every, np.array([*origins, *added])
