"""A hybrid is an HMM too. An update refits that HMM, and keeps the window's weights."""

import pickle

import pytest
from specimens import NER, NEW_TEXT, POS, POS_TEST, TEXT, saved_bytes, specimen, tagged, untagged

import hmmtag

pytestmark = pytest.mark.filterwarnings("ignore:the gold tags")


def test_its_likelihoods_and_samples_are_those_of_its_hmm():
    hybrid, hmm = specimen("hybrid"), specimen("lexicalized")
    assert hybrid.score_sents(NEW_TEXT) == hmm.score_sents(NEW_TEXT)
    assert hybrid.next_words(TEXT[0][:2], 5) == hmm.next_words(TEXT[0][:2], 5)
    assert hybrid.sample(3, seed=1) == hmm.sample(3, seed=1)
    ours, theirs = hybrid.inspect(), hmm.inspect()
    assert all(ours[key] == theirs[key] for key in theirs.keys() - {"settings", "sizes"})
    assert ours["sizes"].items() > theirs["sizes"].items()


@pytest.mark.parametrize("prepare", [list, hmmtag.count])
def test_an_update_refits_the_hmm_and_keeps_the_window(prepare, tmp_path):
    hybrid = specimen("hybrid")
    whole = hmmtag.train(POS + POS_TEST, alpha=2)
    updated = hmmtag.train(prepare(POS_TEST), update=hybrid, alpha=2)
    assert updated.settings["kind"] == "hybrid"
    assert updated.score_sents(NEW_TEXT) == whole.score_sents(NEW_TEXT)
    assert updated.inspect()["features"] == hybrid.inspect()["features"]
    alone = hmmtag.train(prepare(POS_TEST), update=hybrid, alpha=2, kind="lexicalized")
    assert saved_bytes(alone, tmp_path) == saved_bytes(whole, tmp_path)


def test_em_refits_the_hmm_and_keeps_the_window():
    adapted = hmmtag.em(NEW_TEXT, init=specimen("hybrid"), iterations=1)
    assert adapted.settings == specimen("hybrid").settings
    assert adapted.score_sents(TEXT) == specimen("adapted").score_sents(TEXT)
    assert adapted.inspect()["features"] == specimen("hybrid").inspect()["features"]


@pytest.mark.parametrize(
    ("corpus", "line", "times"),
    [
        (POS, "The/DET zorb/ADV opens/VERB ./PUNCT", 1),  # a new word where a noun would be
        (POS, "We/PRON will/AUX Zorb/VERB ./PUNCT", 1),
        (POS, "The/DET baker/NOUN :-)/SMILEY", 1),  # a new word with a new tag
        (POS, "The/DET baker/JOB opens/VERB ./PUNCT", 10),  # an old word with a new tag
        (POS, "The/DET baker/ADJ shop/NOUN ./PUNCT", 10),  # an old word with another old tag
        (NER, "She/O took/O zorbex/B-DRUG ./O", 1),
        (NER, "She/O took/O Zorbex/B-DRUG Forte/I-DRUG ./O", 1),
    ],
)
def test_new_words_and_tags_come_out_as_the_new_data_has_them(corpus, line, times):
    more, hybrid = tagged(line), hmmtag.train(corpus, kind="hybrid")
    assert hybrid.tag_sents(untagged(more)) != more
    updated = hmmtag.train(more * times, update=hybrid)
    # They stay so through a file, a later update, and EM.
    later = hmmtag.train(corpus[:1], update=pickle.loads(pickle.dumps(updated)))
    for tagger in updated, later, hmmtag.em(untagged(corpus[:3]), init=later, iterations=1):
        assert tagger.tag_sents(untagged(more)) == more


def test_an_update_may_leave_the_hmm_fewer_tags_than_the_window_has(tmp_path):
    hybrid = hmmtag.train(NER, kind="hybrid")
    hmmtag.train(tagged("zorb/NOUN"), update=hybrid).save(tmp_path / "model.npz")
    updated = hmmtag.load(tmp_path / "model.npz")
    assert len(updated.tags) < len(hybrid.tags)
    assert updated.tag(["zorb"]) == [("zorb", "NOUN")]


@pytest.mark.parametrize("options", [{"kind": "crf"}, {"kind": "bigram"}, {"epochs": 2}])
def test_an_update_trains_no_other_model(options):
    with pytest.raises(hmmtag.OptionError, match="an update keeps"):
        hmmtag.train(POS, update=specimen("hybrid"), **options)
