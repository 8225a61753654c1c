"""Give the flags about decoding to each of several models, as far as they suit it."""

from collections.abc import Sequence
from typing import Any

from hmmtag.cli.options import with_decoding
from hmmtag.combination import Combination, combine
from hmmtag.corpus.options import ReadOptions
from hmmtag.tagger import Tagger, model_of, reads_documents
from hmmtag.tags.schemes import are_entity_tags


def combined(
    taggers: Sequence[Tagger], reading: ReadOptions, decoding: dict[str, Any]
) -> Combination:
    """A flag that suits none of the models goes to the last, which says what is wrong with it."""
    decodes = [model_of(tagger).has_probabilities for tagger in taggers]
    has_entities = [are_entity_tags(tagger.tags) for tagger in taggers]
    is_first = [number == 0 for number in range(len(taggers))]  # It splits the text.
    suits = {
        "rules": is_first,
        "ignore_case": is_first,
        "scheme": is_first if decoding["rules"] and not any(has_entities) else has_entities,
        "context": [ok and reads_documents(one) for ok, one in zip(decodes, taggers, strict=True)],
    }
    flags: list[dict[str, Any]] = [dict.fromkeys(decoding) for _ in taggers]
    for name in decoding.keys() - {"lexicon"}:
        suited = [own for own, ok in zip(flags, suits.get(name, decodes), strict=True) if ok]
        for own in suited or flags[-1:]:
            own[name] = decoding[name]
    if (lexicon := decoding["lexicon"]) is not None:
        flags[_lexicon_owner(taggers, reading, lexicon)]["lexicon"] = lexicon
    pairs = zip(taggers, flags, strict=True)
    return combine(*(with_decoding(tagger, reading, **own) for tagger, own in pairs))


def _lexicon_owner(taggers: Sequence[Tagger], reading: ReadOptions, path: str) -> int:
    """Return the number of the model that has most of the lexicon's tags; in a tie, the last."""
    from hmmtag.corpus.lexicon import read_lexicon

    listed = [tag for tags in read_lexicon(path, reading).values() for tag in tags]
    shared = [sum(map(set(tagger.tags).__contains__, listed)) for tagger in taggers]
    return max(reversed(range(len(taggers))), key=shared.__getitem__)
