"""Training gives the same model on any number of cores."""

import pytest
from specimens import POS

import hmmtag
from hmmtag.model.linear import examples, sampling
from hmmtag.support import threads


@pytest.mark.parametrize("kind", ["crf", "memm", "hybrid"])
def test_the_model_does_not_depend_on_cores_or_samples(kind, tmp_path, monkeypatch):
    long_sentence = [pair for sentence in POS[:40] for pair in sentence]  # learnt in pieces
    saved = []
    for cores, sample_tokens in (1, 2000), (2, 2000), (5, 7):
        for module in examples, threads:
            monkeypatch.setattr(module, "usable_cores", lambda cores=cores: cores)
        monkeypatch.setattr(sampling, "_SAMPLE_TOKENS", sample_tokens)
        hmmtag.train([*POS, long_sentence], kind=kind, epochs=2).save(tmp_path / "model.npz")
        saved.append((tmp_path / "model.npz").read_bytes())
    assert saved[0] == saved[1] == saved[2]
