"""The parts of a report. Ratios run from 0 to 1, and are None where they would divide by 0."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Group:
    """Some of the tokens, such as those of unknown words."""

    tokens: int
    accuracy: float | None


@dataclass(frozen=True)
class Band(Group):
    """The tokens of the words seen `min` to `max` times in training. The last has no `max`."""

    min: int
    max: int | None

    @property
    def label(self) -> str:
        if self.max is None:
            return f"{self.min}+"
        return f"{self.min}-{self.max}" if self.max > self.min else str(self.min)


@dataclass(frozen=True)
class Scores:
    """How well one tag, or entities, were found."""

    gold: int
    found: int
    correct: int
    precision: float | None
    recall: float | None
    f1: float | None


@dataclass(frozen=True)
class AttributeScores(Scores):
    """How well one attribute of rich tags, such as Case, was found with the right value."""

    accuracy: float  # over all tokens: one that has the attribute on neither side is right


@dataclass(frozen=True)
class EntityErrors:
    """A gold entity that is not correct is missed, or has the wrong type or the wrong boundary."""

    missed: int  # gold entities that no found one overlaps
    spurious: int  # found entities that overlap no gold one
    wrong_type: int  # gold entities found with the right words and another type
    wrong_boundary: int  # gold entities that a found one overlaps without having the same words


@dataclass(frozen=True)
class Recall:
    """How many of some gold entities were found."""

    gold: int
    correct: int
    recall: float | None


@dataclass(frozen=True)
class EntityRecall:
    known: Recall  # of the entities that training had
    unknown: Recall


@dataclass(frozen=True)
class Entities(Scores):
    f1_interval: tuple[float, float] | None
    per_type: dict[str, Scores]
    errors: EntityErrors | None = None  # Only a pickle of release 1.0.0 lacks these.


@dataclass(frozen=True)
class FileScore:
    """The score on one of several inputs."""

    path: str | None
    tokens: int
    accuracy: float
    f1: float | None  # of entities


@dataclass(frozen=True)
class Example:
    """The token `words[position]`, in its sentence or the nearby part of a long one."""

    words: list[str]
    position: int
    path: str | None
    line: int | None


@dataclass(frozen=True)
class Mistake:
    gold: str
    predicted: str
    count: int
    example: Example  # the first


@dataclass(frozen=True)
class Comparison:
    """A paired test against a rival tagger."""

    metric: str  # "f1" for entities, else "accuracy"
    score: float
    rival: float
    difference: float  # score - rival
    p_value: float  # two-sided
    significant: bool  # at the 5% level


def ratio(part: int, whole: int) -> float | None:
    return part / whole if whole else None


def score(gold: int, found: int, correct: int) -> Scores:
    precision, recall = ratio(correct, found), ratio(correct, gold)
    return Scores(gold, found, correct, precision, recall, ratio(2 * correct, gold + found))


def score_each(
    gold: Mapping[str, int], found: Mapping[str, int], correct: Mapping[str, int]
) -> dict[str, Scores]:
    """Score every label, starting with the commonest in the gold."""
    labels = sorted({*gold, *found}, key=lambda label: (-gold.get(label, 0), label))
    return {
        label: score(gold.get(label, 0), found.get(label, 0), correct.get(label, 0))
        for label in labels
    }
