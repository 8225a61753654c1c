"""EM that starts from a trained model, whose labelled counts stay."""

from itertools import pairwise

import pytest
from pytest import approx
from specimens import (
    ENDINGS,
    NER,
    NER_TEST,
    NEW_TEXT,
    POS,
    POS_TEST,
    TRAINED,
    saved_bytes,
    specimen,
    tagged,
    untagged,
)

import hmmtag


def counts_of(tagger, word):
    return {entry["tag"]: entry["count"] for entry in tagger.inspect(word)["tags"]}


@pytest.mark.parametrize("boundary", ENDINGS)
@pytest.mark.parametrize("kind", TRAINED)
@pytest.mark.parametrize(("corpus", "new"), [(POS, POS_TEST), (NER, NER_TEST)], ids=["pos", "ner"])
@pytest.mark.slow
def test_counts_stay_and_grow(corpus, new, kind, boundary, tmp_path):
    start, text = hmmtag.train(corpus, kind=kind, boundary=boundary), [*untagged(new), ["Zorb"]]
    adapted = hmmtag.em(text, init=start, weight=0.5, iterations=2)
    adapted.save(tmp_path / "adapted.npz")
    loaded = hmmtag.load(tmp_path / "adapted.npz")
    assert loaded.score_sents(text) == adapted.score_sents(text) != start.score_sents(text)
    assert (loaded.settings, loaded.tags) == (start.settings, start.tags)

    summary, tokens = loaded.inspect(), sum(map(len, corpus)) + 0.5 * sum(map(len, text))
    assert [check for check in summary["checks"] if not check["ok"]] == []
    assert summary["sizes"]["tokens"] == approx(tokens)
    assert summary["sizes"]["sentences"] == approx(len(corpus) + 0.5 * len(text))
    assert summary["sizes"]["words"] == len({w for s in untagged(corpus) + text for w in s})
    assert loaded.inspect("Zorb")["count"] == approx(0.5)
    for word, _ in corpus[0]:
        after = counts_of(loaded, word)
        assert all(after[tag] >= n for tag, n in counts_of(start, word).items() if n)

    updated = hmmtag.train(new, update=loaded)
    assert updated.inspect()["sizes"]["tokens"] == approx(tokens + sum(map(len, new)))
    assert saved_bytes(updated, tmp_path) == saved_bytes(
        hmmtag.train(new, update=adapted), tmp_path
    )


@pytest.mark.parametrize("boundary", ENDINGS)
@pytest.mark.parametrize("kind", TRAINED)
def test_text_with_one_reading_counts_as_labelled(kind, boundary):
    corpus = tagged("a/X b/Y c/Z", "b/Y", "c/Z a/X b/Y b/Y", "a/X c/Z")
    options = {"kind": kind, "boundary": boundary, "alpha_emit": 0}
    text = untagged(corpus)
    adapted = hmmtag.em(text[:3], init=hmmtag.train(corpus, **options), weight=2, iterations=2)
    labelled = hmmtag.train(corpus + 2 * corpus[:3], **options)
    assert adapted.score_sents(text) == approx(labelled.score_sents(text))


@pytest.mark.parametrize("boundary", ENDINGS)
def test_a_bigram_model_gains_its_posteriors(boundary):
    start, words = hmmtag.train(POS, kind="bigram", boundary=boundary), ["We", "zorb", "glims"]
    adapted = hmmtag.em([words], init=start, weight=0.25, iterations=1)
    expected = dict(zip(start.tags, 0.25 * start.posteriors(words).states[1], strict=True))
    assert counts_of(adapted, "zorb") == approx(expected)


@pytest.mark.parametrize("boundary", ENDINGS)
@pytest.mark.parametrize(
    "options", [{}, {"alpha": 1}, {"alpha_trans": 0}, {"unknown": "spelling"}], ids=str
)
@pytest.mark.parametrize(("corpus", "new"), [(POS, POS_TEST), (NER, NER_TEST)], ids=["pos", "ner"])
@pytest.mark.slow
def test_a_bigram_objective_never_falls(corpus, new, boundary, options):
    start, history = hmmtag.train(corpus, kind="bigram", boundary=boundary, **options), []
    text = [*untagged(new), ["Zorb"]]
    tagger = hmmtag.em(text, init=start, weight=0.7, iterations=8, progress=history.append)
    objectives = [step.objective for step in history]
    assert all(after >= before - 1e-8 for before, after in pairwise(objectives))
    assert objectives[-1] > objectives[0]
    assert history[-1].log_likelihood == approx(sum(tagger.score_sents(text)))


@pytest.mark.parametrize("kind", ["trigram", "lexicalized"])
def test_the_last_likelihood_is_the_score(kind):
    history = []
    tagger = hmmtag.em(NEW_TEXT, init=specimen(kind), iterations=2, progress=history.append)
    assert history[-1].log_likelihood == approx(sum(tagger.score_sents(NEW_TEXT)), rel=1e-4)


@pytest.mark.parametrize("kind", TRAINED)
def test_dev_can_keep_the_start(kind, tmp_path):
    start = specimen(kind)
    kept = hmmtag.em(NEW_TEXT, init=start, iterations=2, dev=start.tag_sents(NEW_TEXT))
    assert saved_bytes(kept, tmp_path) == saved_bytes(start, tmp_path)


@pytest.mark.parametrize("kind", TRAINED)
def test_every_word_counts_even_if_no_tag_is_likely(kind, tmp_path):
    corpus = [[(f"w{i}", f"T{i}")] for i in range(30)]
    text = [["a", "b", "c", "d", "e"]]
    hmmtag.em(text, init=hmmtag.train(corpus, kind=kind), weight=1).save(tmp_path / "model.npz")
    loaded = hmmtag.load(tmp_path / "model.npz")
    assert [loaded.inspect(word)["count"] for word in text[0]] == approx([1] * 5)


@pytest.mark.parametrize("boundary", ENDINGS)
def test_an_unsmoothed_model_learns_words_that_it_found_impossible(boundary):
    start = hmmtag.train(POS, kind="bigram", alpha=0, boundary=boundary)
    adapted = hmmtag.em(NEW_TEXT, init=start, iterations=2)
    assert min(start.score_sents(NEW_TEXT)) == -float("inf") < min(adapted.score_sents(NEW_TEXT))


@pytest.mark.parametrize("options", [{"alpha": 1}, {"weight": 0}, {"weight": float("nan")}])
def test_bad_options(options):
    with pytest.raises(hmmtag.OptionError):
        hmmtag.em(NEW_TEXT, init=specimen("bigram"), **options)
