"""Warnings that a column which was read as tags is probably the wrong one."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from hmmtag.corpus.io.encodings import quote
from hmmtag.errors import warn
from hmmtag.tags.notations import marks_entities
from hmmtag.tags.schemes import split_tag
from hmmtag.tags.tagsets import is_familiar, is_punctuation, is_tag_shaped, share, weigh_tags
from hmmtag.text.tokens import Tokens


def doubt_about(
    words: Sequence[str], tags: Sequence[str], *, words_were_given: bool = False
) -> str | None:
    """Say what is wrong with the first tags of a file, if anything."""
    if share(tags, lambda tag: tag in ("_", "-")) >= 0.9 and not marks_entities(tags):
        return f'nearly all the tags are "{max("_-", key=tags.count)}"; choose another --column'
    if min(share(cells, lambda cell: " " in cell) for cells in (words, tags)) > 0.5:
        return f"each row seems to hold a sentence ({quote(words[0])}); give a token a row"
    pairs = [pair for pair in zip(words, tags, strict=True) if not is_punctuation(pair[0])]
    kinds = {tag for _, tag in pairs}
    echoes = sum(word[:3].lower() == tag[:3].lower() for word, tag in pairs)  # as lemmas do
    is_varied = len(kinds) >= 20 and len(kinds) > 0.6 * len({word for word, _ in pairs})
    is_varied = is_varied and share(tags, is_familiar) < 0.2
    if (len(pairs) > 2 and echoes > 0.6 * len(pairs)) or (
        is_varied and share(tags, lambda tag: tag.isalpha() and not is_tag_shaped(tag)) > 0.6
    ):
        examples = quote(" ".join(tag for _, tag in pairs[:5]))
        return f"the tags look like words ({examples}); check --column and --word-column"
    is_swapped = share(tags, is_tag_shaped) < 0.3 and share(words, is_tag_shaped) > 0.7
    if is_swapped and not words_were_given and weigh_tags(tags, words):
        return f"the words look like tags ({quote(' '.join(words[:5]))}); check --word-column"
    if len(pairs) > 2 and share(words, re.compile(r".[/_][A-Z]+$").search) > 0.8:
        return (
            f"the words seem to end in tags ({quote(words[0])}); "
            "join the levels of a tag with __, or put the file in columns"
        )
    if len(pairs) > 2 and share(words, re.compile(r"._.").search) > 0.9:
        return f"the words seem to have several parts ({quote(words[0])}); put | between those"
    return None


def doubt_about_breaks(words: Tokens) -> str | None:
    """Say whether the first sentences of a file are too short or too long to be sentences."""
    tokens, sentences = len(words.ids), len(words.bounds) - 1
    remedy = "put a blank line after each sentence, and nowhere else"
    if tokens == sentences >= 20:
        return f"every sentence has one word; if the file has a token a line, {remedy}"
    if tokens > 1000 * sentences:
        return f"a sentence has {tokens // sentences:,} words; if it is really many, {remedy}"
    return None


def is_foreign(counts: Mapping[str, int], tag_set: Iterable[str]) -> bool:
    """Say whether hardly any of the counted tokens have a tag of `tag_set`."""
    known = set(map(_without_prefix, tag_set))
    telling = _telling(counts) or ({} if "O" in known else counts)
    shared = sum(count for tag, count in telling.items() if _without_prefix(tag) in known)
    return shared < 0.2 * sum(telling.values())


def warn_if_foreign(
    gold_tags: Mapping[str, int] | Iterable[str], model_tags: Collection[str], path: str | None
) -> None:
    """Warn if the model knows the tags of hardly any gold tokens. `gold_tags` holds counts."""
    counts = Counter(gold_tags)
    if is_foreign(counts, model_tags):
        gold = [tag for tag, _ in Counter(_telling(counts) or counts).most_common(5)]
        known = sorted(set(map(_without_prefix, model_tags)), key=lambda t: (is_punctuation(t), t))
        place = f"{path}: " if path else ""
        warn(
            f"{place}the gold tags ({quote(' '.join(gold))}) share almost nothing with the model's "
            f"({quote(' '.join(known[:5]))}); check --column and --tag-map"
        )


def _telling(counts: Mapping[str, int]) -> Mapping[str, int]:
    """Leave out O and punctuation, which tag sets share that have nothing else in common."""
    return {tag: n for tag, n in counts.items() if tag != "O" and not is_punctuation(tag)}


def _without_prefix(tag: str) -> str:
    """Make the tags of one entity type equal, whatever their scheme."""
    type_ = split_tag(tag)[1]
    return f"B-{type_}" if type_ else tag
