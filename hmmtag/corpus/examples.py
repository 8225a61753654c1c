"""Tagged data as a program may give it: pairs, spaCy's tuples, or the rows of a data set."""

from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral
from typing import Any

from hmmtag.corpus import record_shapes as shapes
from hmmtag.corpus.annotated.aligner import Aligner
from hmmtag.corpus.annotated.exports import ExportReader
from hmmtag.corpus.annotated.marked_text import BadRecordError
from hmmtag.corpus.remarks import Remarks
from hmmtag.corpus.sentence import Sentence, as_tagged, in_batches, sentences_in
from hmmtag.errors import CorpusError, several

_EXAMPLE = (
    'give {"words": [...], "tags": [...]}, or {"text": ..., "entities": [(start, end, type)]}.'
)


def tagged_sentences(items: Iterable[object]) -> Iterator[Sentence]:
    """Yield the tagged sentences of an argument. A text with spans may hold several, or none."""
    remarks = Remarks()
    exports, aligner = ExportReader(remarks), Aligner(remarks)
    for number, item in enumerate(sentences_in(items)):
        if not (isinstance(item, Mapping) or shapes.is_tuple(item)):
            yield as_tagged(item)
            continue
        place = f"item {number}"
        try:
            if isinstance(item, Mapping) and shapes.has_words(item):
                yield _row_sentence(item, getattr(items, "features", None))
                continue
            if not (shapes.is_annotated(item) or _may_be_unmarked(item)):
                raise BadRecordError(f"expected words or spans, found {item!r:.60}", _EXAMPLE)
            for marked in exports.texts(item, place):
                yield from aligner.sentences(aligner.prepare(marked._replace(is_utf16_usual=False)))
        except BadRecordError as error:
            raise CorpusError(f"{place}: {error.message}", error.hint) from None
    remarks.report()
    aligner.warn_of_inclusive_ends("the tagged data")


def tagged_batches(items: Iterable[object], size: int) -> Iterator[list[Sentence]]:
    """Group tagged sentences into lists of about `size` tokens, leaving out empty ones."""
    sentences = (sentence for sentence in tagged_sentences(items) if sentence.words)
    return in_batches(sentences, size, lambda sentence: len(sentence.words))


def _may_be_unmarked(item: object) -> bool:
    """A data set gives None for the spans that a row lacks."""
    return isinstance(item, Mapping) and any(key in item for key in (*shapes.SPAN_KEYS, "answer"))


def _row_sentence(row: Mapping[str, Any], features: object) -> Sentence:
    keys = shapes.lists_in(row)
    word_key = next(keys[name] for name in shapes.WORD_KEYS if name in keys)
    tag_key = next((keys[name] for name in shapes.TAG_KEYS if name in keys), None)
    if tag_key is None:
        hint = f"put them under one of the keys {', '.join(shapes.TAG_KEYS)}."
        raise BadRecordError("found words, but no list of tags", hint)
    words, tags = _strings(row, word_key), _strings(row, tag_key)
    if len(tags) != len(words):
        message = f"found {several(len(words), 'word')} and {several(len(tags), 'tag')}"
        raise BadRecordError(message, "give every word one tag.")
    # A Hugging Face data set numbers its tags, and keeps their names in its features.
    feature = features.get(tag_key) if isinstance(features, Mapping) else None
    names = getattr(getattr(feature, "feature", None), "names", None) or ()
    name_of = {str(number): name for number, name in enumerate(names)}
    return Sentence(words, [name_of.get(tag, tag) for tag in tags])


def _strings(row: Mapping[str, Any], key: str) -> list[str]:
    if all(isinstance(item, str | Integral) and item != "" for item in row[key]):
        return list(map(str, row[key]))
    raise BadRecordError(f"expected a list of non-empty strings under {key!r}", _EXAMPLE)
