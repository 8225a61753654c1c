"""A deep model serves wherever another does."""

import json
import pickle
from itertools import product

import numpy as np
import pytest
import torch
from click.testing import CliRunner
from specimens import NER_TEST, NEW_TEXT, ROOT, tags_of, untagged

import hmmtag
from hmmtag.cli.group import cli
from hmmtag.model.deep import deep_model
from hmmtag.model.deep.eight_bits import ByteLinear
from hmmtag.tagger import model_of
from hmmtag.text.text import Text


def scores_of(model, sentences, starts=()):
    text = Text.from_lists(sentences)._replace(document_starts=np.array(starts, np.int64))
    return model.lattice(text).candidates.scores.reshape(-1, len(model.tags))


def test_n_best_lists_and_confidences_are_those_of_an_enumeration(deep_pos):
    model, words = model_of(deep_pos), NEW_TEXT[0][:3]
    scores, steps = scores_of(model, [words]), model.steps
    paths = np.array(list(product(range(len(model.tags)), repeat=3)))
    totals = scores[range(3), paths].sum(1) + steps[paths[:, :-1], paths[:, 1:]].sum(1)
    totals += steps[-1, paths[:, 0]] + steps[paths[:, -1], -1]
    totals -= np.logaddexp.reduce(totals)
    best = np.argsort(-totals)[:5]
    found, log_probs = zip(*deep_pos.nbest(words, 5), strict=True)
    assert list(found) == [[model.tags[tag] for tag in path] for path in paths[best]]
    assert log_probs == pytest.approx(totals[best], abs=1e-5)
    assert deep_pos.confidence(words) == pytest.approx(
        np.exp(totals) @ (paths == paths[best[0]]), abs=1e-5
    )


@pytest.mark.parametrize(("bits", "error"), [(8, 0.3), (32, 1e-4)])
def test_a_sentences_scores_depend_on_it_alone_in_any_precision(deep_pos, bits, error):
    model = model_of(deep_pos).with_bits(bits)
    together = scores_of(model, NEW_TEXT)
    alone = np.concatenate([scores_of(model, [words]) for words in NEW_TEXT])
    assert together == pytest.approx(alone, abs=1e-4)
    assert together == pytest.approx(scores_of(model_of(deep_pos), NEW_TEXT), abs=error)


def test_8_bits_bear_an_input_that_is_always_large():
    generator = torch.Generator().manual_seed(0)
    rows, layer = torch.randn(80, 64, generator=generator), torch.nn.Linear(64, 64, bias=False)
    layer.weight.requires_grad_(False).normal_(generator=generator)
    rows[:, 0] = 100
    error = ByteLinear(layer, rows[:20])(rows[20:]) - layer(rows[20:])
    assert error.std() < 0.5
    without_factors = ByteLinear(layer, torch.ones(1, 64))(rows[20:]) - layer(rows[20:])
    assert without_factors.std() > 1


def test_the_environment_may_choose_the_precision(deep_pos, monkeypatch):
    def scores_with(bits):
        monkeypatch.setenv("HMMTAG_BITS", bits)
        return scores_of(model_of(pickle.loads(pickle.dumps(deep_pos))), NEW_TEXT)

    eight = scores_of(model_of(deep_pos).with_bits(8), NEW_TEXT)
    assert np.array_equal(scores_with("8"), eight) and not np.array_equal(scores_with("32"), eight)
    with pytest.raises(hmmtag.OptionError, match="HMMTAG_BITS"):
        scores_with("7")


def test_with_neighbours_a_sentence_sees_its_own_document_only(deep_pos):
    model, (first, second, third) = model_of(deep_pos).with_neighbours(), NEW_TEXT[:3]
    alone = scores_of(model, [first])
    assert np.abs(scores_of(model, [first, second])[: len(first)] - alone).max() > 0.01
    apart = scores_of(model, [first, second, third], starts=[0, len(first)])
    assert apart[: len(first)] == pytest.approx(alone, abs=1e-4)


@pytest.mark.filterwarnings("error")
def test_document_context_reaches_a_model_without_entities(deep_pos):
    text = " ".join(word for words in NEW_TEXT[:4] for word in words)
    alone, in_context = (
        [token.confidence for token in tagger.annotate(text, confidence=True).tokens]
        for tagger in (deep_pos, deep_pos.with_options(context="document"))
    )
    assert alone != pytest.approx(in_context, abs=1e-3)


def test_empty_and_odd_input(deep_ner):
    sentences = [[], ["\u200b", "\ud800", "😀", "x" * 10_000], []]
    for tagger in deep_ner, deep_ner.with_options(context="document"):
        assert untagged(tagger.tag_sents(sentences)) == sentences
        assert tagger.tag([]) == [] and not tagger.annotate("", confidence=True).tokens


def test_a_lexicon_holds_even_with_more_tags_than_candidates(deep_pos, tmp_path, monkeypatch):
    monkeypatch.setattr(deep_model, "MOST_CANDIDATES", 2)
    tagger = pickle.loads(pickle.dumps(deep_pos))
    words = NEW_TEXT[0]
    for tag in tagger.tags:
        assert tags_of(tagger.with_options(lexicon={words[0]: [tag]}).tag(words))[0] == tag
    assert len(tagger.nbest(words[:1], 5)) == 5


def test_the_commands(encoder, tmp_path, monkeypatch):
    def run(line, text=None):
        result = CliRunner().invoke(cli, line.split(), text, catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    monkeypatch.chdir(tmp_path)
    train, test = (ROOT / f"corpora/sample/ner-{split}.conll" for split in ("train", "test"))
    flags = f"--kind deep --encoder {encoder} --epochs 2 --seed 3 --device cpu"
    assert "Dev F1" in run(f"train {train} {flags} --dev {test} -o m.npz")
    tagger = hmmtag.load("m.npz")
    accuracy = hmmtag.evaluate(tagger, NER_TEST).accuracy
    assert json.loads(run(f"eval {test} -m m.npz --json"))["accuracy"] == accuracy
    assert "m.npz" in run(f"compare {test} -m m.npz -m en-ner --context document")

    text = "Ada Byron flew to Oslo."
    tags = tags_of(tagger.tag(tagger.tokenize(text)[0]))
    for more in "", "--confidence", "--nbest 2", "--jobs 2", "-m en-upos", "--rules en":
        line = json.loads(run(f"tag -m m.npz --to jsonl {more}", text))
        assert line["tags"] == tags or more == "-m en-upos"
    for form in "slash", "conllu", "columns", "html":
        assert "Byron" in run(f"tag -m m.npz --to {form}", text)
    assert "window" in run("inspect -m m.npz")
    assert "Z ##o ##r ##b" in run("inspect -m m.npz --word Zorb")
    assert "Best path" in run("inspect -m m.npz --trellis Oslo")
