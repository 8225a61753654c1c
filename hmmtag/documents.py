"""What `annotate` returns: the tokens, sentences and entities of a text, with their offsets."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hmmtag.corpus import writer
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.sentence import Source
from hmmtag.support.arrays import bounds_of
from hmmtag.text._spans import labelled_spans, substrings
from hmmtag.text.offsets import RawText, Segmentation
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

if TYPE_CHECKING:
    import conllu

TOKEN_ROW = np.dtype([("start", "i8"), ("end", "i8"), ("tag", "i4"), ("ends_sentence", "i4")])


class Token(NamedTuple):
    """A word and its tag. It stands at `start:end` in its document's text."""

    text: str
    tag: str
    start: int
    end: int
    confidence: float | None = None


class Entity(NamedTuple):
    """A name and its type. It is `start:end` of its document's text."""

    text: str
    type: str
    start: int
    end: int
    confidence: float | None = None


class PackedTokens(NamedTuple):
    """A document's tokens before they are objects. They hold on to nothing of other documents."""

    rows: bytes  # of TOKEN_ROW
    tags: Sequence[str]
    words: list[str] | None  # None if each is just the text between its offsets
    confidence: list[float] | None

    def sentences(self, text: str) -> list[list[Token]]:
        rows = np.frombuffer(self.rows, TOKEN_ROW)
        starts, ends = rows["start"], rows["end"]
        words = self.words or substrings(text, starts, ends)
        tokens = labelled_spans(Token, words, self.tags, rows["tag"], starts, ends, self.confidence)
        bounds = [0, *(rows["ends_sentence"].nonzero()[0] + 1).tolist()]
        return [tokens[first:end] for first, end in pairwise(bounds)]


class _MakesTokensLate:
    """Making an object of each token takes longer than tagging it, and many want only entities."""

    __slots__ = ("_packed",)
    _packed: PackedTokens
    text: str

    if not TYPE_CHECKING:  # A type checker would take any name for an attribute.

        def __getattr__(self, name: str) -> Any:
            """Python calls this only for an attribute that is not set."""
            if name not in ("tokens", "sentences"):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            sentences = self._packed.sentences(self.text)
            object.__setattr__(self, "sentences", sentences)
            object.__setattr__(self, "tokens", list(chain.from_iterable(sentences)))
            return getattr(self, name)


@dataclass(frozen=True, slots=True, repr=False)
class Document(_MakesTokensLate):
    """A text with its tags, from `Tagger.annotate`. A notebook shows it in colour."""

    text: str
    tokens: list[Token]
    sentences: list[list[Token]]
    entities: list[Entity]  # none without an entity model or rules
    # For each token, 1 if it is in the same multiword token as the one before.
    _joined: bytes = field(compare=False)
    _kind: writer.TagKind = field(compare=False)
    _layers: tuple[writer.Layer, ...] = field(default=(), compare=False)  # of several models

    def __repr__(self) -> str:
        shown = self.text if len(self.text) <= 40 else self.text[:40] + "..."
        return f"<Document {shown!r}: {len(self.tokens)} tokens, {len(self.entities)} entities>"

    def to_conllu(self) -> "list[conllu.TokenList]":
        """Return the sentences as `tag --to conllu` writes them."""
        import conllu

        tokens, bounds = self.tokens, bounds_of([len(sentence) for sentence in self.sentences])
        words = Tokens.from_lists([[token.text for token in tokens]])
        tags = Tokens.from_lists([[token.tag for token in tokens]])
        confidence = None
        if tokens and tokens[0].confidence is not None:
            confidence = np.array([token.confidence for token in tokens], np.float64)
        starts = np.array([token.start for token in tokens], np.int64)
        ends = np.array([token.end for token in tokens], np.int64)
        # The offsets count from the start of the text, so it is given as one line.
        line, whole = self.text.replace("\n", " ") + "\n", words.bounds
        places = Segmentation(words, whole, starts, ends, np.frombuffer(self._joined, bool))
        raw = RawText(line, np.ones(1, np.int64), whole, places)
        batch = InputBatch(
            text=Text(words._replace(bounds=bounds), raw=raw),
            lines=np.ones(len(tokens), np.int64),
            line_bounds=whole,
            source=Source("", "text"),
        )
        layers = getattr(self, "_layers", ())  # An older pickle has none.
        tagging = writer.Tagging(tags._replace(bounds=bounds), confidence, layers=layers)
        output = b"".join(writer.render(batch, tagging, self._kind, "conllu"))
        return list(conllu.parse(output.decode()))

    def _repr_html_(self) -> str:
        from hmmtag.corpus.formats import page

        marked = self.entities if self._kind.entities else self.tokens
        marks = [page.Mark(start, end, label, sure) for _, label, start, end, sure in marked]
        return f'{page.STYLE}<div class="hmmtag">{page.paragraph(self.text, marks)}</div>'


def packed_document(
    text: str,
    tokens: PackedTokens,
    entities: list[Entity],
    *,
    joined: bytes,
    kind: writer.TagKind,
    layers: tuple[writer.Layer, ...],
) -> Document:
    """Return a document whose `tokens` and `sentences` are made when they are first read."""
    document, give = object.__new__(Document), object.__setattr__
    give(document, "text", text)
    give(document, "_packed", tokens)
    give(document, "entities", entities)
    give(document, "_joined", joined)
    give(document, "_kind", kind)
    give(document, "_layers", layers)
    return document
