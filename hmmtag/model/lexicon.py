"""A user's lexicon, in the terms of a model."""

from collections.abc import Iterable, Mapping

import numpy as np

from hmmtag.errors import CorpusError, warn
from hmmtag.model.base import Lexicon, Model
from hmmtag.tags import schemes
from hmmtag.text.tokens import Tokens


def normalized_lexicon(lexicon: Mapping[str, Iterable[str]]) -> dict[str, list[str]]:
    """Compose the words (NFC), as they are looked up, and leave out those without tags."""
    entries: dict[str, list[str]] = {}
    words = Tokens.from_lists([list(lexicon)]).normalized().flat()
    for word, tags in zip(words, lexicon.values(), strict=True):
        entries.setdefault(word, []).extend([tags] if isinstance(tags, str) else tags)
    return {word: tags for word, tags in entries.items() if tags}


def number_lexicon(
    model: Model, lexicon: Mapping[str, Iterable[str]], scheme: str | None, path: str | None
) -> Lexicon:
    """Find the model's tags for a lexicon's. Entity tags are read in `scheme`."""
    meanings: dict[str, list[int]] = {}
    for number in np.unique(model.state_tags).tolist():
        for name in _spellings(model.tags[number], model, scheme):
            meanings.setdefault(name, []).append(number)
    listed = normalized_lexicon(lexicon)
    foreign = sorted({tag for tags in listed.values() for tag in tags} - set(meanings))
    numbered = {
        word: numbers
        for word, tags in listed.items()
        if (numbers := [number for tag in tags for number in meanings.get(tag, ())])
    }
    if foreign:
        shown = ", ".join(foreign[:5])
        if len(foreign) > 5:
            shown += ", ..."
        if not numbered:
            hint = f"use the model's tags, such as {', '.join(sorted(meanings)[:5])}."
            raise CorpusError(f"the model has none of the lexicon's tags: {shown}", hint, path)
        warn(f"{path or 'lexicon'}: left out the tags that the model does not have: {shown}")
    return numbered


def _spellings(tag: str, model: Model, scheme: str | None) -> set[str]:
    """Return the tags of `scheme` that a tag of the model may be printed as."""
    if scheme is None or model.settings.scheme is None:
        return {tag}
    prefix = schemes.split_tag(tag)[0]
    firsts = [prefix in "BS"]
    if scheme == "iob1":  # It opens most entities with I-.
        firsts.append(False)
    lasts = [prefix in "ES"] if model.settings.inner_scheme == "bioes" else [False, True]
    scheme = "iob2" if scheme == "iob1" else scheme
    standard = {schemes.rewrite(tag, first, last, scheme) for first in firsts for last in lasts}
    notation = model.settings.notation or {}
    return {notation.get(name, name) for name in standard}
