"""Find where another tagger's output stands in annotated text, whatever its tokens are."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.slash.read_slash import unescape
from hmmtag.corpus.io.encodings import quote
from hmmtag.corpus.sentence import Sentence, place_of
from hmmtag.errors import CorpusError
from hmmtag.evaluation.by_offsets import Page, Side, Split, side_of, with_sides
from hmmtag.evaluation.scorer import TaggedBatch
from hmmtag.support.arrays import bounds_of
from hmmtag.tags.schemes import find_spans
from hmmtag.text.tokens import Tokens

_HINT = "the predictions must be of the same texts as the gold."


def place_predictions(gold: Iterable[Batch], predicted: Iterable[Batch]) -> Iterator[TaggedBatch]:
    """Predictions with offsets are found by their texts, and tagged words by their letters."""
    batches = iter(predicted)
    first = next(batches, None)
    batches = chain([first] if first else [], batches)
    sentences = (sentence for batch in batches for sentence in batch.sentences())
    has_offsets = first is not None and first.passages is not None
    finder = _SpansByText(sentences) if has_offsets else _WordsInOrder(sentences)
    for batch in gold:
        if batch.passages is None:
            message = "cannot score one file of predictions on both tokens and annotated text"
            raise CorpusError(message, "score each of the gold files by itself.", batch.path)
        page = Page(batch)
        yield with_sides(page, [], [finder.side_on(page)])
    if isinstance(finder, _WordsInOrder):
        finder.check_end()


def _gold_place(page: Page, position: int) -> tuple[str | None, int | None]:
    token = min(int(np.searchsorted(page.split.starts, position)), page.gold.token_count - 1)
    return page.gold.path, int(page.gold.lines[token]) or None


class _SpansByText:
    """The predictions may be in any order, and may cover texts that the gold leaves out."""

    def __init__(self, sentences: Iterable[Sentence]) -> None:
        self.spans: dict[str, list[tuple[int, int, str]]] = {}
        for sentence in sentences:
            passage = sentence.passage
            if passage is None or sentence.tags is None:
                raise CorpusError("expected a text with spans", _HINT, *place_of(sentence, 0))
            if passage.start == 0 or passage.text not in self.spans:
                self.spans[passage.text] = []
            self.spans[passage.text] += [
                (passage.word_starts[start], passage.word_ends[end - 1], type_)
                for start, end, type_ in find_spans(Tokens.from_lists([sentence.tags]))
            ]

    def side_on(self, page: Page) -> Side:
        starts, ends, types = [], [], []
        for run, shift in zip(page.runs, page.shifts.tolist(), strict=True):
            if run.text not in self.spans:
                message = f"found no predictions for the text {quote(run.text)}"
                raise CorpusError(message, _HINT, *_gold_place(page, run.start + shift))
            for start, end, type_ in self.spans[run.text]:
                if run.start <= start < run.end:
                    starts.append(start + shift)
                    ends.append(min(end, run.end) + shift)
                    types.append(type_)
        labels, label_ids, _ = Tokens.from_lists([types])
        return Side(np.array(starts, np.int64), np.array(ends, np.int64), list(labels), label_ids)


class _WordsInOrder:
    """The predicted words must spell the gold's texts, apart from white space."""

    def __init__(self, sentences: Iterable[Sentence]) -> None:
        self.words = ((one, at) for one in sentences for at in range(len(one.words)))

    def side_on(self, page: Page) -> Side:
        spans = zip(page.split.starts.tolist(), page.split.ends.tolist(), strict=True)
        places = [place for start, end in dict.fromkeys(spans) for place in range(start, end)]
        letters = "".join(page.block[place] for place in places)
        starts, ends, done = [], [], 0
        tags: list[list[str]] = []
        while done < len(letters):
            sentence, at = next(self.words, (None, 0))
            word = None if sentence is None else _spelling(sentence.words[at], letters, done)
            if sentence is None or word is None:
                path, line = _gold_place(page, places[done])
                gold = ":".join(str(part) for part in (path or "the gold", line) if part)
                has = f"{gold} has {quote(page.block[places[done] :].partition(chr(10))[0])}"
                if sentence is None:
                    raise CorpusError(f"the predictions end, but {has}", _HINT)
                message = f"found {quote(sentence.words[at])} where {has}"
                raise CorpusError(message, _HINT, *place_of(sentence, at))
            if sentence.tags is None:
                raise CorpusError("the predictions have no tags", "", *place_of(sentence, at))
            if not word:  # spaCy has tokens of white space.
                continue
            if at == 0 or not tags:
                tags.append([])
            tags[-1].append(sentence.tags[at])
            starts.append(places[done])
            done += len(word)
            ends.append(places[done - 1] + 1)
        split = Split(np.array(starts), np.array(ends), bounds_of(list(map(len, tags))))
        return side_of(Tokens.from_lists(tags), split)

    def check_end(self) -> None:
        for sentence, at in self.words:
            if sentence.words[at].strip():
                message = f"found {quote(sentence.words[at])} after the end of the gold"
                raise CorpusError(message, _HINT, *place_of(sentence, at))


def _spelling(word: str, letters: str, start: int) -> str | None:
    """Return a word as the gold's letters have it at `start`, if they do."""
    spellings = ("".join(form.split()) for form in (word, unescape(word)))
    return next((form for form in spellings if letters.startswith(form, start)), None)
