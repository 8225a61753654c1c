"""Training in passes: seeds, epochs, the choice on dev, and what these kinds refuse."""

import pytest
from specimens import CONDITIONAL, NER, POS, POS_TEST, TEXT, saved_bytes, specimen, tagged

import hmmtag
from hmmtag.model.base import Training, family_of

each_kind = pytest.mark.parametrize("kind", CONDITIONAL)


@each_kind
def test_a_seed_repeats_and_another_differs(kind, tmp_path):
    first, again, other = (hmmtag.train(POS, kind=kind, seed=seed) for seed in (5, 5, 6))
    assert saved_bytes(first, tmp_path) == saved_bytes(again, tmp_path)
    assert first.nbest(TEXT[0], 2) != other.nbest(TEXT[0], 2)
    assert first.settings["seed"] == 5


@each_kind
def test_the_pass_that_scores_best_is_kept(kind):
    family, seen = family_of(kind), []

    def judge(model):
        seen.append(model)
        return [0.5, 0.9, 0.7][len(seen) - 1]

    kept = family.train(Training(POS, judge), family.make_settings(kind, {"epochs": 3}))
    assert len(seen) == 3 and kept is seen[1]


@each_kind
def test_dev_scores_as_the_best_of_the_shorter_runs(kind):
    def score(**options):
        return hmmtag.evaluate(hmmtag.train(POS, kind=kind, **options), POS_TEST).accuracy

    assert score(epochs=4, dev=iter(POS_TEST)) == max(score(epochs=n) for n in range(1, 5))


@each_kind
def test_it_learns_what_only_the_next_word_tells(kind):
    corpus = tagged("x/A left/W", "x/B right/W") * 20
    assert hmmtag.train(corpus, kind=kind).tag_sents([["x", "left"], ["x", "right"]]) == corpus[:2]


@each_kind
@pytest.mark.parametrize("line", ["a/X", "a/X b/X", "a/B-X", "a/B-X b/I-X", "a/X b/Y"])
def test_the_smallest_corpora(kind, line, tmp_path):
    corpus = tagged(line)
    hmmtag.train(corpus, kind=kind).save(tmp_path / "model.npz")
    tagger = hmmtag.load(tmp_path / "model.npz")
    assert tagger.tag([word for word, _ in corpus[0]]) == corpus[0]
    assert tagger.tag_sents([[]]) == [[]] and tagger.inspect("new")["tags"]


@each_kind
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"epochs": 0}, "epochs"),
        ({"epochs": 1.5}, "epochs"),
        ({"seed": -1}, "seed"),
        ({"lambdas": [0.2, 0.3, 0.5]}, "--kind trigram"),
        ({"unknown": "uniform"}, "--kind bigram"),
    ],
)
def test_bad_settings(kind, options, message):
    with pytest.raises(hmmtag.OptionError, match=message):
        hmmtag.train(POS, kind=kind, **options)


@each_kind
def test_counts_and_empty_corpora_are_refused(kind):
    with pytest.raises(hmmtag.HmmtagError, match="lexicalized"):
        hmmtag.train(hmmtag.count(POS), kind=kind)
    with pytest.raises(hmmtag.CorpusError, match="empty"):
        hmmtag.train([], kind=kind)
    with pytest.raises(hmmtag.CorpusError):
        hmmtag.train(POS, kind=kind, dev=[])


@pytest.mark.parametrize("kind", ["crf", "memm"])
def test_what_takes_an_hmm_names_a_kind_that_has_one(kind, tmp_path):
    tagger = specimen(kind)
    for action in [
        lambda: tagger.score(TEXT[0]),
        lambda: tagger.next_words(TEXT[0]),
        lambda: tagger.sample(),
        lambda: hmmtag.em(TEXT, init=tagger),
    ]:
        with pytest.raises(hmmtag.ModelError, match=rf"(?s)a {kind} model .*lexicalized.*hybrid"):
            action()
    with pytest.raises(hmmtag.ModelError, match="--kind bigram"):
        tagger.export(tmp_path / "model.json")
    with pytest.raises(hmmtag.OptionError, match="lexicalized"):
        hmmtag.train(NER, kind=kind, alpha=1)
