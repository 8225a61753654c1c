"""Hierarchical tags, such as the BIS tag V__VM__VF: a verb, main, finite."""

from hmmtag.errors import OptionError
from hmmtag.text.tokens import Tokens


def cut_levels(tags: Tokens, level: int) -> Tokens:
    """Keep the first `level` levels of each tag."""
    if level < 1:
        raise OptionError(f"the tag level must be 1 or more, not {level}")
    return tags.renamed([_cut(tag, level) for tag in tags.types])


def _cut(tag: str, level: int) -> str:
    separator = "__" if "__" in tag else "_"  # Some corpora write V_VM_VF.
    parts = tag.split(separator)
    if "" in parts:  # A tag such as _ or _X has no levels.
        return tag
    return separator.join(parts[:level])
