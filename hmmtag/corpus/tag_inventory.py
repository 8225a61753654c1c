"""Watch which tags a corpus uses, and warn where they do not make one tag set."""

import re
from collections import Counter

import numpy as np

from hmmtag.corpus.checks import is_foreign
from hmmtag.corpus.io.encodings import quote
from hmmtag.errors import warn
from hmmtag.support.arrays import IntArray
from hmmtag.support.limits import MAX_TAGS
from hmmtag.tags.notations import marks_entities
from hmmtag.tags.schemes import are_entity_tags, split_tag
from hmmtag.tags.tagsets import is_entity_tag
from hmmtag.text.tokens import Tokens

_ENOUGH_TOKENS = 500  # to have met the common tags


class TagInventory:
    def __init__(self) -> None:
        self.places: dict[str, str] = {}  # where each tag was first seen
        self.counts: Counter[str] = Counter()
        self.tokens = 0
        self.path: str | None = None
        self.is_mixed = False

    def add(self, tags: Tokens, lines: IntArray, path: str) -> None:
        if path != self.path and self.tokens >= _ENOUGH_TOKENS and not self.is_mixed:
            self.is_mixed = not are_entity_tags(tags.types) and is_foreign(
                Counter(tags.flat()), self.places
            )
            if self.is_mixed:
                warn(
                    f"{path}: its tags share almost nothing with those of the files before it; "
                    "check --column and --tag-map"
                )
        self.path, self.tokens = path, self.tokens + len(tags.ids)
        if len(self.places) <= MAX_TAGS:
            self.counts.update(dict(zip(tags.types, np.bincount(tags.ids).tolist(), strict=True)))
        if len(self.places) <= MAX_TAGS and (new := set(tags.types).difference(self.places)):
            for tag, line in zip(tags.flat(), lines.tolist(), strict=True):
                if tag in new:
                    self.places.setdefault(tag, f"{path}:{line}")

    def report(self) -> None:
        """Warn of a tag that keeps all the others from marking entities."""
        odd = [tag for tag in self.places if not is_entity_tag(tag)]
        if not odd or self.is_mixed or marks_entities(self.counts):
            return
        marking = [tag for tag in self.places if split_tag(tag)[0] in "BI"]
        has_outside = "O" in self.places
        is_misspelt = has_outside and all(re.fullmatch("[BIEMSLU](_.+)?", tag) for tag in odd)
        if (marking and has_outside) or len(marking) > len(odd) or (is_misspelt and odd[1:]):
            warn(
                f"{self.places[odd[0]]}: {quote(odd[0])} is neither O nor a tag such as B-PER or "
                "I-PER, so no tag is taken to mark an entity; mend it, or rename it with --tag-map"
            )
