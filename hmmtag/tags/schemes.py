"""Entity tags: which tags mark spans, where the spans are, and the schemes that write them.

Everything here works on standard tags, such as B-PER. `notations` handles other spellings.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.support.arrays import BoolArray, IntArray
from hmmtag.text.tokens import Tokens


class Prefixes(NamedTuple):
    """The prefix that a scheme gives a token, by its place in its span."""

    inside: str
    last: str
    first: str
    only: str

    def at(self, is_first: bool, is_last: bool) -> str:
        if is_first:
            return self.only if is_last else self.first
        return self.last if is_last else self.inside


PREFIXES = {
    "iob1": Prefixes(inside="I", last="I", first="I", only="I"),
    "iob2": Prefixes(inside="I", last="I", first="B", only="B"),
    "bioes": Prefixes(inside="I", last="E", first="B", only="S"),
    "bilou": Prefixes(inside="I", last="L", first="B", only="U"),
}
SCHEMES = tuple(PREFIXES)
# How two neighbouring tags are linked: not at all, as two spans of one type, or in one span.
APART, TOUCHING, JOINED = range(3)


class Span(NamedTuple):
    start: int
    end: int  # exclusive
    type: str


def split_tag(tag: str) -> tuple[str, str]:
    """Return an entity tag's prefix and type, or ("O", "") for any other tag."""
    if len(tag) > 2 and tag[1] == "-" and tag[0] in "BIESLU":
        return tag[0], tag[2:]
    return "O", ""


def are_entity_tags(tags: Iterable[str]) -> bool:
    """Say whether every tag is O or a prefixed type, and at least one is prefixed."""
    marked = set(tags) - {"O"}
    return bool(marked) and all(split_tag(tag)[1] for tag in marked)


def span_edges(tags: Tokens) -> tuple[BoolArray, BoolArray, BoolArray]:
    """Say of each token whether it starts a span, ends one, and touches an earlier one of its type.

    Any scheme is read, and leniently, as conlleval does: a stray I- starts a span.
    """
    parts = [split_tag(tag) for tag in tags.types]
    type_numbers = {"": 0}
    for _, type_ in parts:
        type_numbers.setdefault(type_, len(type_numbers))
    # One look-up gives a token its type, and two bits: whether its tag opens or closes a span.
    codes = [
        4 * type_numbers[type_] + 2 * (prefix in "BSU") + (prefix in "ESLU")
        for prefix, type_ in parts
    ]
    coded = np.array(codes, np.min_scalar_type(4 * len(type_numbers))).take(tags.ids)
    types, opens, closes = coded >> 2, (coded & 2) > 0, (coded & 1) > 0
    inside = types > 0

    # These two have an entry for the gap before each token, and one for the gap after the last.
    same_type = np.zeros(len(types) + 1, bool)
    same_type[1:-1] = (types[1:] == types[:-1]) & inside[1:]
    same_type[tags.bounds] = False
    same_span = same_type.copy()
    same_span[1:-1] &= ~opens[1:] & ~closes[:-1]

    first = inside & ~same_span[:-1]
    last = inside & ~same_span[1:]
    return first, last, first & same_type[:-1]


def links(tags: Sequence[str]) -> IntArray:
    """Say how each tag is linked to each next one, by the rules of `span_edges`, as uint8."""
    prefix, type_ = np.array([split_tag(tag) for tag in tags]).T
    same_type = (type_[:, None] == type_) & (type_ != "")
    opens, closes = np.isin(prefix, list("BSU")), np.isin(prefix, list("ESLU"))
    same_span = same_type & ~closes[:, None] & ~opens
    return np.select([same_span, same_type], [JOINED, TOUCHING], APART).astype(np.uint8)


def rewrite(tag: str, first: bool, last: bool, scheme: str) -> str:
    """Return the tag in `scheme`, given its place in its span."""
    type_ = split_tag(tag)[1]
    return f"{PREFIXES[scheme].at(first, last)}-{type_}" if type_ else tag


def convert(tags: Tokens, scheme: str) -> Tokens:
    """Rewrite entity tags in `scheme`. The result is always a legal sequence.

    Its `types` depend on `tags.types` alone, and may hold tags that no token has.
    """
    first, last, touches = span_edges(tags)
    if scheme == "iob1":  # IOB2, but with B- only between two spans of one type
        scheme, first = "iob2", touches
    names = [
        rewrite(tag, is_first, is_last, scheme)
        for tag in tags.types
        for is_first in (False, True)
        for is_last in (False, True)
    ]
    places = 4 * tags.ids  # Each tag has four names, in the order above.
    places += 2 * first.view(np.int8) + last.view(np.int8)
    return Tokens(names, places, tags.bounds).renamed(names)


def find_spans(tags: Tokens) -> list[Span]:
    """Return the spans of a batch, with positions counted from the batch's first token."""
    first, last, _ = span_edges(tags)
    starts, ends = np.flatnonzero(first), np.flatnonzero(last) + 1
    types = [split_tag(tags.types[i])[1] for i in tags.ids[starts].tolist()]
    return list(map(Span, starts.tolist(), ends.tolist(), types))


def detect_scheme(tags: Iterable[str], openers: Iterable[tuple[str, float]]) -> str:
    """Name a corpus's scheme, given its tags and how often each of them starts a span."""
    prefixes = {split_tag(tag)[0] for tag in tags}
    if prefixes & {"E", "S"}:
        return "bioes"
    if prefixes & {"L", "U"}:
        return "bilou"
    opened_by_i = opened_by_b = 0.0
    for tag, count in openers:
        if tag.startswith("I"):
            opened_by_i += count
        else:
            opened_by_b += count
    return "iob1" if opened_by_i > opened_by_b else "iob2"


def legal_pairs(tags: Sequence[str], scheme: str, *, may_touch: bool = True) -> BoolArray:
    """Say which tag may follow which, in "iob2" or "bioes".

    One more row stands for the start of a sentence, and one more column for its end. Without
    `may_touch`, a span cannot directly follow another of its type.
    """
    prefix, type_ = np.array([split_tag(tag) for tag in [*tags, "O"]]).T
    is_open, continues = np.isin(prefix, ["B", "I"]), np.isin(prefix, ["I", "E"])
    same_type = (type_[:, None] == type_) & (type_ != "")
    goes_on = is_open[:, None] & continues & same_type
    may_end = ~is_open if scheme == "bioes" else np.ones_like(is_open)
    starts_anew = may_end[:, None] & ~continues
    if not may_touch:
        starts_anew &= ~same_type
    legal: BoolArray = goes_on | starts_anew
    return legal
