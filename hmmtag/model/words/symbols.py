"""Kinds of symbol, so that one that a model has not seen can be tagged as a seen one is."""

import unicodedata

from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.tokenizer._words import form_of
from hmmtag.tokenizer.characters import CharacterKind, is_emoji, kind_of

# Unicode has one category for most punctuation, and only the names tell its members apart.
_KINDS_BY_NAME = {
    "QUOTATION": "quote",
    "COMMA": "comma",
    "COLON": "colon",
    "QUESTION": "question",
    "INTERROBANG": "question",
    "EXCLAMATION": "exclamation",
    "FULL STOP": "stop",
    "DANDA": "stop",
    "PERCENT": "percent",
    "PER MILLE": "percent",
    "BULLET": "bullet",
    "ASTERISK": "bullet",
    "DAGGER": "bullet",
}
_KINDS_BY_CATEGORY = {
    "Sc": "currency",
    "Sm": "operator",
    "So": "sign",
    "Pd": "dash",
    "Ps": "opening bracket",
    "Pe": "closing bracket",
}
# Where the corpus has nothing of a kind, the nearest kinds to try.
_NEAREST = {
    "emoticon": ("sign", "operator"),
    "sign": ("operator",),
    "operator": ("sign",),
    "url": ("email",),
    "email": ("url",),
    "question": ("stop",),
    "exclamation": ("stop",),
}


def kind_of_symbol(word: str) -> str | None:
    """Return the kind of a symbol or an address. Ordinary words and numbers have none."""
    form = "email" if word.startswith("mailto:") else form_of(word)
    if form is not None or not word:
        return form
    first = word[0]
    if first.isalnum() or any(char.isalnum() for char in word):
        return None
    if is_emoji(first):
        return "emoticon"
    if any(char != first and kind_of(char) != CharacterKind.MARK for char in word):
        return None
    category = unicodedata.category(first)
    if word.isascii() and len(word) > 1 and category != "Sc":  # A row of dashes is no dash.
        return None
    if first in "<>":  # In text, these are more often brackets than operators.
        return None
    if first in "°℃℉":  # These are units, and are tagged as nouns.
        return "degree"
    if category in ("Po", "Pi", "Pf"):
        name = unicodedata.name(first, "")
        return next((kind for part, kind in _KINDS_BY_NAME.items() if part in name), None)
    return _KINDS_BY_CATEGORY.get(category)


def find_stand_in(vocabulary: Vocabulary, kind: str) -> str | None:
    """Return the commonest word of a kind of symbol, or else of the nearest kind."""
    for wanted in (kind, *_NEAREST.get(kind, ())):
        for word in vocabulary.unusual_words:
            if not word.isalnum() and kind_of_symbol(word) == wanted:
                return word
    return None
