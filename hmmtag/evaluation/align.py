"""Pair the gold with another tagger's output for it."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

import numpy as np

from hmmtag.corpus.batch import Batch, join
from hmmtag.corpus.formats.slash.read_slash import unescape
from hmmtag.corpus.sentence import Sentence, place_of
from hmmtag.errors import CorpusError
from hmmtag.text.tokens import Tokens

_HINT = "the predictions must have the same tokens and sentence breaks as the gold."
_SHOWN = 40  # characters of a word


def align(gold: Iterable[Batch], predicted: Iterable[Batch]) -> Iterator[tuple[Batch, Tokens]]:
    """Yield each gold batch with its predicted tags. Fail where the tokens first differ."""
    predictions = _Predictions(predicted)
    sentences_done = 0
    for batch in gold:
        previous = predictions.last_taken
        parts = predictions.take(batch.sentence_count)
        found = join(parts) if parts else None
        if found is None or not _are_same_words(batch.words, found.words):
            raise _first_difference(batch, parts, sentences_done, previous)
        if found.tags is None:
            place = place_of(next(found.sentences()), 0)
            raise CorpusError("the predictions have no tags", "", *place)
        yield batch, found.tags
        sentences_done += batch.sentence_count
    for part in predictions.take(1):
        extra = next(part.sentences())
        message = f"found {_token(extra, 0)} after the end of the gold"
        raise CorpusError(message, _HINT, *place_of(extra, 0))


class _Predictions:
    """Hands out the predictions so many sentences at a time, however their batches were cut."""

    def __init__(self, batches: Iterable[Batch]) -> None:
        self.batches = iter(batches)
        self.current: Batch | None = None
        self.position = 0  # the first sentence of `current` that has not been taken
        self.last_taken: Batch | None = None

    def take(self, count: int) -> list[Batch]:
        """Return the next `count` sentences, or as many as are left."""
        parts = []
        while count > 0:
            if self.current is None or self.position == self.current.sentence_count:
                self.current, self.position = next(self.batches, None), 0
            if self.current is None:
                break
            end = min(self.position + count, self.current.sentence_count)
            self.last_taken = self.current.select(np.arange(self.position, end))
            parts.append(self.last_taken)
            count -= end - self.position
            self.position = end
        return parts


def _are_same_words(gold: Tokens, found: Tokens) -> bool:
    if not np.array_equal(gold.bounds, found.bounds):
        return False
    numbers = Tokens.from_lists([_unescaped([*gold.types, *found.types])]).ids
    return np.array_equal(numbers[gold.ids], numbers[len(gold.types) + found.ids])


def _unescaped(words: list[str]) -> list[str]:
    """Undo what becomes of a word on its way through word/TAG."""
    return [unescape(word).replace("\xa0", " ") for word in words]


def _first_difference(
    gold_batch: Batch, parts: list[Batch], sentences_done: int, previous: Batch | None
) -> CorpusError:
    """Describe where a gold batch differs from the predictions for it, as it is known to do."""
    predictions = (sentence for part in parts for sentence in part.sentences())
    last = list(previous.sentences())[-1] if previous else Sentence([])
    for number, gold in enumerate(gold_batch.sentences(), sentences_done + 1):
        predicted = next(predictions, None)
        if predicted is None:
            message = f"the predictions end, but {_describe(gold, 0, number)}"
            return CorpusError(message, _HINT, *place_of(last, len(last.words)))
        pairs = zip_longest(_unescaped(gold.words), _unescaped(predicted.words))
        for at, (expected, found) in enumerate(pairs):
            if expected != found:
                message = f"found {_token(predicted, at)} where {_describe(gold, at, number)}"
                return CorpusError(message, _HINT, *place_of(predicted, at))
        last = predicted
    raise AssertionError("the batches do not differ")


def _describe(gold: Sentence, position: int, number: int) -> str:
    path, line = place_of(gold, position)
    place = f"{path}:{line}" if path and line else f"sentence {number} of the gold"
    return f"{place} has {_token(gold, position)}"


def _token(sentence: Sentence, position: int) -> str:
    if position == len(sentence.words):
        return "the end of a sentence"
    word = sentence.words[position]
    return f'"{word[:_SHOWN]}..."' if len(word) > _SHOWN else f'"{word}"'
