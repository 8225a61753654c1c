"""Score the parts of tags such as NOUN|Case=Nom|Number=Sing, one attribute at a time."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict

from hmmtag.evaluation.scores import AttributeScores, score_each

PART_OF_SPEECH = "pos"
_FEATURE = re.compile(r"([^=]+)=(.+)")


def _attributes_of(tag: str) -> dict[str, str]:
    """The parts that are not Name=Value make the part of speech. `_` stands for no features."""
    parts = [(part, _FEATURE.fullmatch(part)) for part in tag.split("|")]
    plain = "|".join(part for part, feature in parts if not feature and part != "_")
    features = {feature[1]: feature[2] for _, feature in parts if feature}
    return ({PART_OF_SPEECH: plain} if plain else {}) | features


def score_attributes(pairs: Mapping[tuple[str, str], int]) -> dict[str, AttributeScores] | None:
    """Score the counts of (gold, predicted) tags. Return None if no gold tag has attributes."""
    if not any("=" in tag and _attributes_of(tag).keys() - {PART_OF_SPEECH} for tag, _ in pairs):
        return None
    gold, found, correct, wrong = Counter[str](), Counter[str](), Counter[str](), Counter[str]()
    for (gold_tag, predicted_tag), count in pairs.items():
        expected, given = _attributes_of(gold_tag), _attributes_of(predicted_tag)
        for name in expected.keys() | given.keys():
            gold[name] += count * (name in expected)
            found[name] += count * (name in given)
            agreement = correct if expected.get(name) == given.get(name) else wrong
            agreement[name] += count
    tokens, scores = sum(pairs.values()), score_each(gold, found, correct)
    return {
        name: AttributeScores(**asdict(scores[name]), accuracy=(tokens - wrong[name]) / tokens)
        for name in sorted(scores, key=lambda name: name != PART_OF_SPEECH)
    }
