"""Warnings that a corpus may deserve many times: the first few in full, the rest as a count."""

from collections import Counter, defaultdict
from typing import NamedTuple

from hmmtag.errors import several, warn


class Topic(NamedTuple):
    """One kind of remark. In `summary`, {} stands for a number of `noun`s."""

    noun: str
    summary: str
    shown: int = 3  # how many are given in full


class Remarks:
    def __init__(self) -> None:
        self.counts: Counter[Topic] = Counter()
        self._details: dict[Topic, list[str]] = defaultdict(list)
        self._first_places: dict[Topic, str] = {}

    def add(self, topic: Topic, place: str, detail: str = "") -> None:
        self.counts[topic] += 1
        self._first_places.setdefault(topic, place)
        if self.counts[topic] <= topic.shown:
            self._details[topic].append(f"{place}: {detail}")

    def report(self) -> None:
        for topic, count in self.counts.items():
            for detail in self._details[topic]:
                warn(detail)
            summary = topic.summary.format(several(count, topic.noun))
            if not topic.shown:
                warn(f"{self._first_places[topic]}: {summary}")
            elif count > topic.shown:
                warn(f"in all, {summary}: those above and {count - topic.shown:,} more")
