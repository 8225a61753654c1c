"""The many ways to spell entity tags, and how to turn each into the standard one.

The standard notation is O, B-PER, I-PER and so on. Corpora also write B_PER, PER-B, PER_B, M-PER
for the middle of an entity, B and I without a type, or PER without a marker. Models and scores work
on standard tags, and a model keeps a table that spells its output as its corpus did.

A tag is always taken apart in the same way, whatever other tags the corpus has. Only the question
whether a corpus marks entities at all depends on its whole tag set. That is what lets the counts
of shards add up.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from hmmtag.support.arrays import BoolArray, row_of
from hmmtag.tags import schemes
from hmmtag.tags.known import ENTITY_TYPES, PARTS_OF_SPEECH
from hmmtag.text.tokens import Tokens

# Standard tag → the corpus's spelling of it. It is empty for a corpus of standard tags.
Notation: TypeAlias = Mapping[str, str]

OUTSIDE_TAGS = ("O", "o", "-", "_", "0")
UNTYPED = "ENTITY"  # the type of entities that are marked with B and I alone

_NO_MARKER, _NO_TYPE = "{type}", "{marker}"
_MARKER = "(?P<marker>[BIMESLU])"
_PATTERNS = {  # in the order in which they are tried
    "{marker}-{type}": rf"{_MARKER}-(?P<type>.+)",
    "{marker}_{type}": rf"{_MARKER}_(?P<type>.+)",
    "{type}-{marker}": rf"(?P<type>.+)-{_MARKER}",
    "{type}_{marker}": rf"(?P<type>.+)_{_MARKER}",
    "{marker}.{type}": rf"{_MARKER}\.(?P<type>.+)",
    "{marker}:{type}": rf"{_MARKER}:(?P<type>.+)",
    "{marker}/{type}": rf"{_MARKER}/(?P<type>.+)",
    "{lower}-{type}": r"(?P<marker>[bimeslu])-(?P<type>.+)",
    _NO_TYPE: _MARKER,
    _NO_MARKER: r"(?P<type>[^\W\d_][\w./-]+)",
}


class TagParts(NamedTuple):
    template: str  # one of _PATTERNS
    marker: str  # I, if the tag has none
    type: str


@lru_cache(maxsize=8192)
def take_apart(tag: str) -> TagParts | None:
    """Return the parts that a tag has if it marks an entity, or None if it cannot mark one."""
    for template, pattern in _PATTERNS.items():
        if match := re.fullmatch(pattern, tag, re.DOTALL):
            found = match.groupdict()
            marker = found.get("marker", "I").upper()
            return TagParts(template, marker, found.get("type", UNTYPED))
    return None


def standard_tag(tag: str) -> str:
    """Spell one tag of an entity corpus in the standard notation: PER_B becomes B-PER."""
    if tag in OUTSIDE_TAGS:
        return "O"
    parts = take_apart(tag)
    if parts is None:
        return tag
    marker = "I" if parts.marker == "M" else parts.marker
    return f"{marker}-{parts.type}"


def standardize(tags: Tokens) -> Tokens:
    """Spell the tags of an entity corpus in the standard notation."""
    return tags.renamed([standard_tag(tag) for tag in tags.types])


def marks_entities(tags: Iterable[str] | Mapping[str, float]) -> bool:
    """Say whether these tags mark entities, in any notation.

    Give the tag of every token, or a count of each tag. Tags without markers, such as DRUG and O,
    show that they are entities by how common O is.
    """
    counts = tags if isinstance(tags, Mapping) else Counter(tags)
    if schemes.are_entity_tags(counts):
        return True
    parts = _parts_of(counts)
    if not parts:
        return False
    has_outside = len(parts) < len(counts)
    templates = {part.template for part in parts}
    markers = {part.marker for part in parts}
    if templates == {_NO_MARKER}:
        return has_outside and _are_entity_types({part.type for part in parts}, counts)
    if len(templates) > 1 and templates & {_NO_MARKER, _NO_TYPE}:
        return False
    # Tags such as S, E or N_M are as likely to be parts of speech, so B or I must be there too.
    if has_outside:
        return bool(markers & {"B", "I"}) or all(
            part.type.upper() in ENTITY_TYPES for part in parts
        )
    return "B" in markers and bool(markers & {"I", "E"})


def could_mark_entities(tags: Iterable[str]) -> bool:
    """Say whether all these tags can be read as entity tags, given other reasons to do so."""
    return _parts_of(set(tags)) is not None


def _parts_of(tags: Iterable[str]) -> list[TagParts] | None:
    """Take apart all but the outside tag. Return None if some tag cannot mark an entity."""
    outside = [tag for tag in tags if tag in OUTSIDE_TAGS]
    parts = [take_apart(tag) for tag in tags if tag not in OUTSIDE_TAGS]
    if len(outside) > 1 or None in parts:
        return None
    return [part for part in parts if part]


def _are_entity_types(types: set[str], counts: Mapping[str, float]) -> bool:
    names = {name.upper() for name in types}
    well_known, parts_of_speech = names & ENTITY_TYPES, names & PARTS_OF_SPEECH
    if 2 * len(well_known) >= len(names) and len(well_known) > len(parts_of_speech):
        return True
    is_mostly_outside = 2 * counts.get("O", 0) > sum(counts.values())
    return is_mostly_outside and 3 * len(parts_of_speech) <= len(names)


def notation_of(tags: Iterable[str], more_types: Iterable[str] = ()) -> Notation:
    """Return the table that spells standard tags as the entity corpus with these tags does.

    It covers every marker with every type, since a model may give a tag that the corpus lacks.
    """
    tags = sorted(set(tags))
    if schemes.are_entity_tags(tags):
        return {}
    parts = _parts_of(tags) or []
    template = Counter(part.template for part in parts).most_common(1)[0][0]
    markers = {marker: marker for marker in "BIESLU"}
    if any(part.marker == "M" for part in parts):
        markers["I"] = "M"
    if template == _NO_TYPE and set(more_types) - {UNTYPED}:  # It cannot tell several types apart.
        return {}
    notation = {"O": "O"}
    for type_ in sorted({part.type for part in parts}.union(more_types)):
        for standard, written in markers.items():
            tag = template.format(marker=written, lower=written.lower(), type=type_)
            notation[f"{standard}-{type_}"] = tag
    return notation | {standard_tag(tag): tag for tag in tags}


def lacks_markers(notation: Notation | None) -> bool:
    """Say whether a notation has only PER and O, so that two entities of a type cannot touch."""
    return any(tag == f"B-{written}" for tag, written in (notation or {}).items())


def possible_edges(tags: Tokens) -> tuple[BoolArray, BoolArray]:
    """Say of each token whether it starts an entity and ends one, should the tags mark entities.

    The answer for a sentence depends on that sentence alone. If its tags show that the corpus is
    not in another notation, only standard tags are marked.
    """
    first, last, _ = schemes.span_edges(tags)
    if schemes.are_entity_tags(tags.types):
        return first, last
    sentence = row_of(tags.bounds)

    def sentence_has(is_wanted: list[bool]) -> BoolArray:
        found = np.zeros(len(tags.bounds), bool)
        found[sentence[np.array(is_wanted, bool)[tags.ids]]] = True
        return found

    has_plain_tag = sentence_has([not could_mark_entities([tag]) for tag in tags.types])
    has_part_of_speech = sentence_has([tag.upper() in PARTS_OF_SPEECH for tag in tags.types])
    has_outside = sentence_has([tag == "O" for tag in tags.types])
    is_plain = has_plain_tag | (has_part_of_speech & ~has_outside)
    if is_plain[sentence].all():
        return first, last
    other_first, other_last, _ = schemes.span_edges(standardize(tags))
    return (
        np.where(is_plain[sentence], first, other_first),
        np.where(is_plain[sentence], last, other_last),
    )
