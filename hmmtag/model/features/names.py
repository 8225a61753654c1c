"""Put window features into words, for `inspect`. A feature is a hash, so this needs an example."""

from collections.abc import Sequence
from itertools import groupby

from hmmtag.model.features._spelling import N_LEVELS
from hmmtag.model.features.extraction import REACH

_SHAPES = ("lower case", "capitalised", "all capitals", "with a digit", "other")
# In the order of the enumeration in _spelling.pxd.
_MEANINGS = (
    "shape = {shape}",
    "pattern = {pattern}",
    "length = {detail}",
    "hyphen = {yes}",
    "suffix = {suffix}",
    "prefix = {prefix}",
    "suffix = {suffix}, in the shape of {word}",
    "letters = {triple}",
    "in another case = {tag}",
    "stem = {tag}",
    "last part = {tag}",
    "cluster = {cluster}",
    "cluster in lower case = {cluster}",
    "cluster with a capital = {cluster}",
    "cluster = {cluster}, in the shape of {word}",
    "bias",
    "word = {word}",
    "lower-cased = {lower}",
    "seen as = {tag}",
    "seen as = the tags of {word}",
)
BIAS = _MEANINGS.index("bias")
# In the order of `describe_pairs` in _window.pyx: what each pair reads, and of which words.
PAIRS = (
    (("word", -1), ("word", 0)),
    (("word", 0), ("word", 1)),
    (("pattern", -1), ("pattern", 0), ("pattern", 1)),
    (("word", -1), ("pattern", 0)),
    (("pattern", 0), ("word", 1)),
    (("setting", 0), ("pattern", 0)),
    (("usual tag", -1), ("tags", 0)),
    (("tags", 0), ("usual tag", 1)),
    (("usual tag", -1), ("usual tag", 1)),
    (("usual tag", 1), ("usual tag", 2)),
    (("usual tag", -2), ("usual tag", -1)),
    (("usual tag", -1), ("word", 0)),
    (("word", 0), ("usual tag", 1)),
    (("word", -1), ("suffix", 0)),
    (("suffix", 0), ("word", 1)),
    (("cluster", -1), ("cluster", 0)),
    (("cluster", 0), ("cluster", 1)),
    (("cluster", -1), ("cluster", 1)),
    (("cluster", 1), ("cluster", 2)),
    (("last cluster and shape", 0), ("setting", 0), ("shape", -1)),
    (("last cluster and shape", 0), ("pattern", -1), ("pattern", 1)),
)
_OUTSIDE = "(none)"


def name_feature(label: int, word: str, place: int, tags: Sequence[str]) -> str:
    """Name a feature that `word` gives at a place of the window."""
    detail, meaning = divmod(label, 256)
    lower = word.lower()
    number, level = divmod(detail, N_LEVELS)
    name = _MEANINGS[meaning].format(
        word=word or _OUTSIDE,
        lower=lower or _OUTSIDE,
        pattern=_pattern(word),
        detail=detail,
        shape=_SHAPES[min(detail, len(_SHAPES) - 1)],
        yes="yes" if detail else "no",
        suffix=lower[-detail:],
        prefix=lower[:detail],
        triple=lower[detail : detail + 3],
        tag=tags[min(detail, len(tags) - 1)],
        cluster=f"{level + 1}.{number}, as of {word}" if number else f"{level + 1}.none",
    )
    return name if place == REACH else f"[{place - REACH:+}] {name}"


def name_pair(number: int, window: Sequence[str]) -> str:
    """Name a pair, given the words around it; outside the sentence they are empty."""
    parts = []
    for trait, offset in PAIRS[number]:
        word = window[REACH + offset]
        if trait == "word":
            value = word.lower() or _OUTSIDE
        elif trait == "suffix":
            value = word.lower()[-3:]
        elif trait == "pattern":
            value = _pattern(word)
        elif trait == "setting":
            value = f'as in "{" ".join(filter(None, window))}"'
        else:
            value = f"as of {word}" if word else _OUTSIDE
        parts.append(f"[{offset:+}] {trait} = {value}" if offset else f"{trait} = {value}")
    return " and ".join(parts)


def _pattern(word: str) -> str:
    """Return "Xx-d" for "Catch-22"."""
    return "".join(kind for kind, _ in groupby(map(_kind_of, word))) or _OUTSIDE


def _kind_of(character: str) -> str:
    if character.isupper():
        return "X"
    if character.isdigit():
        return "d"
    return "x" if character.isalpha() else character
