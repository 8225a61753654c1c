"""`hf:FOLDER`, and what is said when an encoder cannot be opened."""

import errno
import pickle
from types import SimpleNamespace

import numpy as np
import pytest
import torch
import transformers
from specimens import NER, NEW_TEXT, POS, tags_of
from tiny_encoder import save_encoder

import hmmtag
from hmmtag.model.deep import fine_tuning
from hmmtag.model.deep.labels import labelling_of

WORDS = ["Ada", "Byron", "met", "Oslo", "Bob"]


def classifier(folder, label_of, labels):
    """Save a classifier that gives each of WORDS one label, wherever the word stands."""
    save_encoder(folder, WORDS, labels=labels)
    network = transformers.AutoModelForTokenClassification.from_pretrained(folder)
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
    with torch.no_grad():
        for name, weights in network.named_parameters():
            weights.fill_(name.endswith("LayerNorm.weight"))
        for word, label in zip(WORDS, label_of.split(), strict=True):
            table = network.get_input_embeddings().weight
            table[tokenizer.convert_tokens_to_ids(word), labels.index(label)] = 1
        network.classifier.weight.copy_(3 * torch.eye(len(labels), 16))
    network.save_pretrained(folder)
    return hmmtag.load(f"hf:{folder}")


@pytest.mark.parametrize(
    ("label_of", "labels"),
    [
        ("B-PER I-PER O B-LOC B-PER", "O B-PER I-PER B-LOC I-LOC"),
        ("I-PER I-PER O I-LOC I-PER", "O I-PER B-LOC I-LOC"),  # IOB1
        ("B-PER L-PER O U-LOC U-PER", "B-PER I-PER L-PER U-PER U-LOC O"),
    ],
)
def test_entities_are_whole_and_have_true_offsets_in_any_scheme(label_of, labels, tmp_path):
    tagger = classifier(tmp_path, label_of, labels.split())
    text = "Ada  Byron met Oslo Bob"
    for each in tagger, pickle.loads(pickle.dumps(tagger)):
        found = [(text[e.start : e.end], e.type) for e in each.annotate(text).entities]
        assert found == [("Ada  Byron", "PER"), ("Oslo", "LOC"), ("Bob", "PER")]
    for tags, _ in tagger.nbest(["met", "Byron"], 100):
        assert not tags[0].startswith("I-") and (tags[1][0] != "I" or tags[0][1:] == tags[1][1:])


def test_plain_tags_are_those_of_transformers_at_each_first_piece(tmp_path):
    labels = ["NOUN", "VERB", "ADJ"]
    tagger = hmmtag.load(f"hf:{save_encoder(tmp_path, labels=labels)}")
    network = transformers.AutoModelForTokenClassification.from_pretrained(tmp_path)
    tokenizer = transformers.AutoTokenizer.from_pretrained(tmp_path)
    words = NEW_TEXT[0][:6]
    pieces = tokenizer(words, is_split_into_words=True, return_tensors="pt")
    firsts = [pieces.word_ids().index(number) for number in range(len(words))]
    theirs = network(pieces["input_ids"]).logits[0, firsts].softmax(1).detach().numpy()
    assert tagger.tags == labels
    assert tagger.posteriors(words).states == pytest.approx(theirs, abs=1e-5)


def test_a_tag_without_a_label_is_unlikely():
    tags, origins, penalties, *_ = labelling_of(["O", "I-PER"])
    assert tags == ["B-PER", "E-PER", "I-PER", "O", "S-PER"]
    assert origins.tolist() == [1, 1, 1, 0, 1] and np.sign(penalties).tolist() == [1, 0, 0, 0, 1]


def test_a_ready_made_model_can_be_updated_or_serve_as_an_encoder(tmp_path, monkeypatch):
    monkeypatch.setattr(fine_tuning, "LAYER_RATE", 1e-3)
    monkeypatch.setattr(fine_tuning, "ENCODER_RATE", 1e-4)
    start = classifier(tmp_path, "B-PER I-PER O O B-PER", ["O", "B-PER", "I-PER"])
    hmmtag.train(NER, update=start, epochs=1).save(tmp_path / "updated.npz")
    updated = hmmtag.load(tmp_path / "updated.npz")
    assert tags_of(updated.tag(WORDS[:3])) == ["B-PER", "I-PER", "O"] and "S-LOC" in updated.tags
    assert "NOUN" in hmmtag.train(POS, kind="deep", encoder=tmp_path, epochs=1).tags


def test_folders_that_hold_no_classifier(tmp_path):
    def refusal(name):
        with pytest.raises(hmmtag.ModelError) as caught:
            hmmtag.load(f"hf:{name}")
        assert caught.value.hint
        return caught.value.message

    assert "needs a name" in refusal("")
    assert "no such folder" in refusal(tmp_path / "nothing")
    assert "no config.json" in refusal(tmp_path)
    assert "not learnt to tag" in refusal(save_encoder(tmp_path))
    (save_encoder(tmp_path, labels=["A", "B"]) / "model.safetensors").write_bytes(b"cut")
    assert "cannot open" in refusal(tmp_path)


class NotFoundError(Exception):
    response = SimpleNamespace(status_code=404)


@pytest.mark.parametrize(
    ("cause", "message"),
    [
        (NotFoundError(), "no such model"),
        (ConnectionError(), "cannot reach"),
        (OSError(errno.ENOSPC, "No space left on device"), "too full"),
    ],
)
def test_a_download_that_fails(cause, message, monkeypatch):
    def download(*_, **__):
        raise OSError("It failed.") from cause

    monkeypatch.setattr(transformers.AutoConfig, "from_pretrained", download)
    with pytest.raises(hmmtag.ModelError, match=f"distilroberta-base: .*{message}"):
        hmmtag.train(POS, kind="deep")
