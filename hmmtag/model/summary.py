"""What `inspect` says about any model and about a word, as plain data."""

from typing import Any

from hmmtag.model.base import Model
from hmmtag.model.counts import plain_number
from hmmtag.model.storage.model_file import FORMAT_VERSION
from hmmtag.model.words.respelling import find_words
from hmmtag.text.tokens import Tokens


def describe_model(model: Model) -> dict[str, Any]:
    details = model.describe()
    sizes = {"tags": len(model.tags), "words": len(model.vocabulary.words)}
    return {
        "format_version": model.format_version or FORMAT_VERSION,
        "settings": model.settings.as_dict(),
        "sizes": sizes | details.pop("sizes"),
        "tags": list(model.tags),
        **details,
    }


def describe_word(model: Model, word: str) -> dict[str, Any]:
    spelled, numbers = find_words(Tokens.from_lists([[word]]), model.vocabulary, model.settings)
    number = int(numbers[spelled.ids[0]])
    is_known = number >= 0
    return {
        "word": word,
        "known": is_known,
        "count": plain_number(model.vocabulary.frequency[number]) if is_known else 0,
        **model.describe_word(spelled.types[spelled.ids[0]], number),
    }
