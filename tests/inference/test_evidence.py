"""Scores that are added to tokens, checked for every kind and decoder against enumeration."""

from math import exp, inf

import numpy as np
import pytest
from oracle import Oracle, best_in_beam
from specimens import NER, POS

import hmmtag
from hmmtag.corpus.writer import find_entities
from hmmtag.decoding import DECODERS, Decoding, tag_batch
from hmmtag.inference.lattice import Candidates, Lattice
from hmmtag.tags.schemes import find_spans
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

KINDS = ["bigram", "trigram", "lexicalized", "hybrid", "crf", "memm"]
CASES = {"pos": (POS, ["the", "Runs", "blorft"]), "ner": (NER, ["Maria", "Zorn", "left"])}


@pytest.fixture(scope="module", params=[(kind, case) for kind in KINDS for case in CASES], ids=str)
def case(request):
    """Return a model, a text, scores for its tokens, and the enumeration of its paths with them."""
    kind, name = request.param
    corpus, words = CASES[name]
    model, text = hmmtag.train(corpus, kind=kind)._model, Text.from_lists([words])
    scores = 3 * np.random.default_rng(0).normal(size=(len(words), len(model.tags)))
    own = model.lattice(text)
    rows = []
    for token, row in enumerate(own.ids):
        at = slice(*own.candidates.bounds[row : row + 2])
        states = own.candidates.states[at]
        added = [scores[token, model.state_tags[state]] for state in states]
        rows.append(
            Candidates(np.array([0, len(states)]), states, own.candidates.scores[at] + added)
        )
    lattice = Lattice(Candidates.join(rows), np.arange(len(words), dtype=np.int32), own.bounds)
    return model, text, scores, Oracle(model.transitions, lattice, 0)


def printed(model, path):
    return Decoding(model).named(model.state_tags[list(path)], np.array([0, len(path)])).flat()


@pytest.mark.parametrize("decoder", DECODERS)
def test_each_decoder_finds_its_path(case, decoder):
    model, text, scores, oracle = case
    decoding = Decoding(model, decoder, beam=None if decoder == "greedy" else inf)
    tagging, _ = tag_batch(decoding, text, evidence=scores)
    if decoder == "greedy":
        path = oracle.greedy()
    elif decoder == "posterior":
        mass = oracle.expected(enumerate)
        path = max(oracle.paths, key=lambda path: sum(mass[cell] for cell in enumerate(path)))
    else:
        path = max(oracle.paths, key=oracle.paths.get)
    assert tagging.tags.flat() == printed(model, path)


@pytest.mark.parametrize("size", [1, 2, 3])
def test_a_beam_of_a_fixed_size_finds_its_path(case, size):
    model, text, scores, oracle = case
    tagging, _ = tag_batch(Decoding(model, beam_size=size), text, evidence=scores)
    best = best_in_beam(oracle, model.transitions.order, size, inf)
    paths = [path for path, score in oracle.paths.items() if score == best]
    assert tagging.tags.flat() in [printed(model, path) for path in paths]


def test_confidence_of_tags_and_of_spans(case):
    model, text, scores, oracle = case
    tagging, _ = tag_batch(Decoding(model, beam=inf), text, evidence=scores, confidence=True)
    mass = oracle.expected(lambda path: enumerate(printed(model, path)))
    expected = [mass[cell] for cell in enumerate(tagging.tags.flat())]
    assert tagging.confidence == pytest.approx(expected, abs=1e-6)
    if model.settings.scheme:
        mass = oracle.expected(lambda path: find_spans(Tokens.from_lists([printed(model, path)])))
        expected = [mass[span] for span in find_spans(tagging.tags)]
        assert find_entities(tagging).confidence == pytest.approx(expected, abs=1e-6)


def test_n_best(case):
    model, text, scores, oracle = case
    tagging, _ = tag_batch(Decoding(model), text, evidence=scores, nbest=3)
    best = sorted(oracle.paths, key=oracle.paths.get, reverse=True)[:3]
    total = oracle.log_likelihood if model.is_conditional else 0
    [found] = tagging.nbest
    assert [tags for tags, _ in found] == [printed(model, path) for path in best]
    expected = [exp(oracle.paths[path] - total) for path in best]
    assert [exp(score) for _, score in found] == pytest.approx(expected, rel=1e-5)
