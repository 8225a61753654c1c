"""A document makes its tokens when they are first read, and no caller can tell."""

import copy
import dataclasses
import gc
import pickle
import tracemalloc

import pytest

import hmmtag

TEXT = "Ada Byron can't fly. She lives in Oslo."


@pytest.fixture(scope="module")
def tagger():
    return hmmtag.load("en-ner")


@pytest.mark.parametrize(
    "duplicate",
    [copy.copy, copy.deepcopy, dataclasses.replace, lambda d: pickle.loads(pickle.dumps(d))],
)
def test_a_copy_of_an_unread_document_has_its_tokens(tagger, duplicate):
    document = duplicate(tagger.annotate(TEXT))
    assert [[token.text for token in sentence] for sentence in document.sentences] == [
        ["Ada", "Byron", "ca", "n't", "fly", "."],
        ["She", "lives", "in", "Oslo", "."],
    ]
    assert document == tagger.annotate(TEXT)


def test_the_tokens_are_made_once(tagger):
    document = tagger.annotate(TEXT)
    assert document.tokens is document.tokens
    assert document.sentences[1][0] is document.tokens[6]
    assert not hasattr(document, "words")


def test_a_kept_document_does_not_hold_its_batch(tagger):
    texts = [TEXT] * 5000
    list(tagger.annotate_many(texts))  # The model's caches fill first.
    tracemalloc.start()
    kept = list(tagger.annotate_many(texts))[-1]
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert len(kept.tokens) == 11
    assert held < len(TEXT) * len(texts) / 4
