"""These tests need the extra `deep`. `make test-deep` installs it."""

from importlib.util import find_spec

import pytest
from specimens import NER, POS

import hmmtag

if not (find_spec("torch") and find_spec("transformers")):
    collect_ignore_glob = ["test_*.py"]


@pytest.fixture(scope="session")
def encoder(tmp_path_factory):
    from tiny_encoder import save_encoder

    from hmmtag.model.deep import fine_tuning

    words = sorted({word for sentence in POS + NER for word, _ in sentence})
    with pytest.MonkeyPatch.context() as patch:
        # The usual rates suit an encoder that has been pretrained, and this one is random.
        patch.setattr(fine_tuning, "ENCODER_RATE", 1e-2)
        patch.setattr(fine_tuning, "LAYER_RATE", 2e-2)
        yield save_encoder(tmp_path_factory.mktemp("encoder"), words, size=64)


@pytest.fixture(scope="session")
def deep_pos(encoder):
    return hmmtag.train(POS, kind="deep", encoder=encoder, epochs=25)


@pytest.fixture(scope="session")
def deep_ner(encoder):
    return hmmtag.train(NER, kind="deep", encoder=encoder, epochs=20)
