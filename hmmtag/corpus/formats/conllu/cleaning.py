"""Keep words and tags within what CoNLL-U allows in each field."""

import re

import numpy as np

from hmmtag.corpus.io.encodings import quote
from hmmtag.errors import warn
from hmmtag.text.offsets import Offsets
from hmmtag.text.tokens import Tokens

ESCAPED_BAR = "\\p"  # as UD writes | in a value of MISC
_VISIBLE_SPACE = "\u2423"
_BREAK = r"[\t-\r\x1c-\x1f\x85\u2028\u2029]"
_STRAY_SPACE = r"^\s|\s\Z|(?<=\s)\s"  # No field may start or end with one, or have two in a row.


def clean_words(words: Tokens, texts: Offsets) -> tuple[Tokens, Offsets]:
    """Return the words as FORM may hold them, and their text with the same changes."""
    if not re.search(r"\s", "".join(words.types)):
        return words, texts
    forms = list(map(_spaced_singly, words.types))
    is_changed = np.array([form != word for form, word in zip(forms, words.types, strict=True)])
    changed = np.flatnonzero(is_changed[words.ids])
    starts, ends = texts.places(changed, changed)
    pieces, done = [], 0
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        if start >= done:  # The words of a multiword token share their text.
            pieces += [texts.block[done:start], _spaced_singly(texts.block[start:end])]
            done = end
    block = "".join([*pieces, texts.block[done:]])
    return words._replace(types=forms), texts._replace(block=block)


def tags_for_misc(tags: Tokens) -> Tokens:
    return tags._replace(types=[_spaced_singly(t).replace("|", ESCAPED_BAR) for t in tags.types])


def tags_for_column(tags: Tokens) -> Tokens:
    """Only FORM, LEMMA and MISC may hold a space."""
    types = [re.sub(r"\s", "_", tag) for tag in tags.types]
    for old, new in zip(tags.types, types, strict=True):
        if old != new:
            warn(f"CoNLL-U allows no space in a tag, so {quote(old)} is written {quote(new)}")
            break
    return tags._replace(types=types)


def _spaced_singly(text: str) -> str:
    """Keep the length, so that offsets still hold."""
    return re.sub(_BREAK, "\xa0", re.sub(_STRAY_SPACE, _VISIBLE_SPACE, text))
