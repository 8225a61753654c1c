"""`hmmtag.combine`: several taggers that annotate one splitting of a text."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from hmmtag.errors import OptionError, warn
from hmmtag.lineup import Lineup
from hmmtag.tagger import Tagger, check_tagger, decoding_of
from hmmtag.tags.schemes import are_entity_tags

if TYPE_CHECKING:
    from hmmtag.documents import Document


class Combination:
    """Several taggers, from `combine`. Like them, it may be shared by threads and pickled."""

    def __init__(self, taggers: tuple[Tagger, ...]) -> None:
        self.taggers = taggers

    def __reduce__(self) -> tuple[object, ...]:
        return combine, self.taggers

    def __repr__(self) -> str:
        return f"combine({', '.join(map(repr, self.taggers))})"

    def annotate(
        self, text: str, *, confidence: bool = False, paragraphs: bool = False
    ) -> "Document":
        """Split raw text once, and return its tokens with their tags, and all its entities."""
        from hmmtag.annotating import annotate

        return annotate(self._for_documents, text, confidence=confidence, paragraphs=paragraphs)

    def annotate_many(
        self,
        texts: Iterable[str | float | None],
        *,
        confidence: bool = False,
        paragraphs: bool = False,
    ) -> "Iterator[Document]":
        """Yield a document for each text, lazily. None and NaN give empty documents."""
        from hmmtag.annotating import annotate_many

        return annotate_many(
            self._for_documents, texts, confidence=confidence, paragraphs=paragraphs
        )

    @cached_property
    def _for_documents(self) -> Lineup:
        if sum(not are_entity_tags(tagger.tags) for tagger in self.taggers) > 1:
            warn("a token has one tag, so it gets that of the last model with plain tags")
        return Lineup(map(decoding_of, self.taggers)).for_output("conllu")  # for `to_conllu`


def combine(*taggers: Tagger | Combination) -> Combination:
    """Return an object that annotates with all these taggers. The first one splits the text.

    Tokens get the tags of the model without entity tags. The entities are those of all the other
    models and of all the rules; where two overlap, the longer wins.
    """
    if not taggers:
        raise OptionError("there is nothing to combine", "give one Tagger or more.")
    return Combination(tuple(one for tagger in taggers for one in taggers_in(tagger)))


def taggers_in(tagger: Tagger | Combination) -> tuple[Tagger, ...]:
    if isinstance(tagger, Combination):
        return tagger.taggers
    check_tagger("the tagger", tagger, is_required=True)
    return (tagger,)
