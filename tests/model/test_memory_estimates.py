"""Work that cannot fit in memory is refused before it starts, and other work is not."""

import tracemalloc

import numpy as np
import pytest
from specimens import specimen

import hmmtag
from hmmtag.model.nbest_memory import check_nbest_fits
from hmmtag.support import memory
from hmmtag.text.text import Text


@pytest.fixture
def allow(monkeypatch):
    """Return a function that sets how many bytes the process seems to have left."""
    monkeypatch.setattr(memory, "_SMALL", 0)
    return lambda size: monkeypatch.setattr(memory, "available", lambda: size)


def random_corpus(n_tags, n_tokens):
    rng = np.random.default_rng(0)
    words = [f"w{number}" for number in rng.integers(300, size=n_tokens)]
    tags = [f"T{number}" for number in rng.permutation(n_tokens) % n_tags]
    pairs = list(zip(words, tags, strict=True))
    return [pairs[start : start + 10] for start in range(0, n_tokens, 10)]


@pytest.mark.parametrize("kind", ["lexicalized", "trigram", "bigram"])
@pytest.mark.slow
def test_the_estimate_for_training_is_near_the_real_peak(kind, allow):
    counts = hmmtag.count(random_corpus(400, 3000))
    hmmtag.train(random_corpus(3, 20), kind=kind)  # Imports would count as memory.
    tracemalloc.start()
    hmmtag.train(counts, kind=kind)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    allow(1.5 * peak)
    hmmtag.train(counts, kind=kind)
    allow(0.8 * peak)
    with pytest.raises(hmmtag.CorpusError, match="400 different tags needs about"):
        hmmtag.train(counts, kind=kind)


def test_thousands_of_tags_are_blamed_on_the_column(allow):
    allow(2**20)
    with pytest.raises(hmmtag.CorpusError) as caught:
        hmmtag.train(random_corpus(2000, 2000), kind="bigram")
    assert "wrong column" in caught.value.hint


def test_an_n_best_list_counts_only_the_paths_that_exist(allow):
    allow(2**20)
    model = specimen("handwritten")._model  # It has two states.
    check_nbest_fits(model.lattice(Text.from_lists([["1"] * 8, [], ["2"]])), 10**30)
    check_nbest_fits(model.lattice(Text.from_lists([["1"] * 1000])), 10)
    with pytest.raises(hmmtag.HmmtagError, match=r"100 best .* 1,000 words"):
        check_nbest_fits(model.lattice(Text.from_lists([["1"] * 1000])), 100)


def test_a_long_sentence_is_refused_before_its_whole_lattice_is_built(allow, monkeypatch):
    allow(2**20)
    tagger, sizes = specimen("crf"), []
    lattice = type(tagger._model).lattice

    def recording(model, text, *arguments, **options):
        sizes.append(len(text.words.ids))
        return lattice(model, text, *arguments, **options)

    monkeypatch.setattr(type(tagger._model), "lattice", recording)
    with pytest.raises(hmmtag.HmmtagError, match="20,000 words"):
        tagger.nbest(["the"] * 20_000, 100)
    assert sizes == [1000]


@pytest.mark.parametrize("kind", ["crf", "memm"])
def test_the_estimate_for_a_window_model_is_near_the_real_peak(kind, allow):
    corpus = random_corpus(400, 2000)
    hmmtag.train(random_corpus(3, 20), kind=kind)  # Imports would count as memory.
    tracemalloc.start()
    hmmtag.train(corpus, kind=kind, epochs=1)
    peak = tracemalloc.get_traced_memory()[1]  # It lacks the weights, which C allocates.
    tracemalloc.stop()
    allow(3 * peak)
    hmmtag.train(corpus, kind=kind, epochs=1)
    allow(0.8 * peak)
    with pytest.raises(hmmtag.CorpusError, match="2,000 tokens with 400 different tags needs"):
        hmmtag.train(corpus, kind=kind)


def test_a_hybrid_is_refused_where_its_hmm_would_fit(allow):
    allow(4 * 2**20)
    hmmtag.train(random_corpus(10, 10_000))
    with pytest.raises(hmmtag.CorpusError, match=r"10,000 tokens .* needs about"):
        hmmtag.train(random_corpus(10, 10_000), kind="hybrid")
