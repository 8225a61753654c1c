"""Training a deep model, and going on from one."""

import warnings

import numpy as np
import pytest
import torch
from specimens import NER, POS, POS_TEST, saved_bytes, tagged, tags_of, untagged
from tiny_encoder import save_encoder

import hmmtag
from hmmtag import training
from hmmtag.model.deep import fine_tuning, pieces
from hmmtag.tagger import model_of

DATES = 10 * tagged("We/O met/O on/O Monday/B-DATE", "Monday/B-DATE came/O", "It/O rained/O")


def train(corpus, encoder, **options):
    return hmmtag.train(corpus, kind="deep", encoder=encoder, **{"epochs": 1} | options)


def test_it_learns_its_corpus(deep_pos, deep_ner):
    assert hmmtag.evaluate(deep_pos, POS).accuracy > 0.975
    assert hmmtag.evaluate(deep_ner, NER).entities.f1 > 0.94


def test_it_learns_as_well_in_16_bits(encoder, deep_pos, monkeypatch):
    monkeypatch.setattr(fine_tuning, "gains_by_16_bits", lambda *_: True)
    tagger = train(POS, encoder, epochs=25)
    ours, exact = (hmmtag.evaluate(each, POS).accuracy for each in (tagger, deep_pos))
    assert ours == pytest.approx(exact, abs=0.02)
    assert not np.array_equal(model_of(tagger).steps, model_of(deep_pos).steps)


def test_a_seed_repeats_its_model_and_leaves_torchs_own_alone(encoder, tmp_path):
    before = torch.get_rng_state()
    first, again, other = (saved_bytes(train(POS, encoder, seed=s), tmp_path) for s in (1, 1, 2))
    assert first == again != other
    assert torch.equal(before, torch.get_rng_state())


def test_dev_keeps_the_best_pass(encoder, monkeypatch):
    judged = []

    def score(_, model):
        judged.append(model.arrays()["weights.classifier.weight"].copy())
        return [0.1, 0.9, 0.5][len(judged) - 1]

    monkeypatch.setattr(training, "_score", score)
    kept = model_of(train(POS, encoder, epochs=3, dev=POS_TEST)).arrays()
    assert [np.array_equal(kept["weights.classifier.weight"], w) for w in judged] == [0, 1, 0]


def test_a_small_corpus_gets_more_passes():
    assert [fine_tuning.default_epochs(n) for n in (50, 16_000, 200_000, 10**7)] == [20, 5, 2, 2]
    assert [fine_tuning.default_epochs(n, entities=True) for n in (16_000, 200_000)] == [5, 3]


@pytest.mark.parametrize("family", ["bert", "roberta", "electra"])
def test_a_sentence_far_longer_than_the_window(family, tmp_path):
    sentence = [pair for each in NER[:20] for pair in each]
    train([sentence], save_encoder(tmp_path, family=family)).save(tmp_path / "model.npz")
    words = untagged([sentence])[0]
    assert [word for word, _ in hmmtag.load(tmp_path / "model.npz").tag(words)] == words


def test_an_english_encoder_warns_of_another_language(tmp_path):
    encoder = save_encoder(tmp_path, pieces._ENGLISH.split())
    with pytest.warns(hmmtag.HmmtagWarning, match="--encoder FacebookAI/xlm-roberta-base"):
        train(2 * tagged("kutya/N ugat/V", "macska/N alszik/V"), encoder)
    with warnings.catch_warnings(action="error", category=hmmtag.HmmtagWarning):
        train(2 * tagged("nobody/N thought/V", "daughter/N would/V"), encoder)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clusters": "en"}, "clusters"),
        ({"alpha": 1}, "alpha"),
        ({"device": "tpu"}, "device"),
        ({"device": "cuda"}, "no CUDA device"),
        ({"epochs": 0}, "epochs"),
    ],
)
def test_options_that_cannot_be_followed(encoder, options, message, monkeypatch):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: False)
    with pytest.raises(hmmtag.OptionError, match=message):
        train(POS, encoder, **options)


def test_an_update_learns_a_new_type_and_keeps_the_old(deep_ner, tmp_path):
    before = saved_bytes(deep_ner, tmp_path)
    old_text = [[(word, "O") for word in words] for words in untagged(NER)]
    with pytest.warns(hmmtag.HmmtagWarning, match="never marks .*PER"):
        hmmtag.train(DATES + old_text, update=deep_ner, epochs=15).save(tmp_path / "new.npz")
    updated = hmmtag.load(tmp_path / "new.npz")
    assert updated.tags[: len(deep_ner.tags)] == deep_ner.tags
    assert {"B-DATE", "I-DATE", "E-DATE", "S-DATE"} < set(updated.tags)
    assert tags_of(updated.tag(["We", "met", "on", "Monday"]))[-1] == "B-DATE"
    assert hmmtag.evaluate(updated, NER).entities.recall > 0.91
    assert saved_bytes(deep_ner, tmp_path) == before


def test_an_update_chooses_its_own_passes_and_keeps_the_encoder(deep_pos, encoder):
    updated = hmmtag.train([*POS[:3], [("Hm", "NEW")]], update=deep_pos)
    assert updated.settings["epochs"] == 20 and updated.tags == [*deep_pos.tags, "NEW"]
    with pytest.raises(hmmtag.OptionError, match="keeps the model's encoder"):
        hmmtag.train(POS, update=deep_pos, encoder=encoder)
