"""What hybrid, crf and memm answer, against their definitions applied to every tag sequence."""

import re
from functools import cache, partial
from itertools import pairwise, product
from math import exp, inf, log

import numpy as np
import pytest
from pytest import approx
from specimens import CONDITIONAL, tags_of

import hmmtag
from hmmtag.clusters.cluster_file import Clusters
from hmmtag.corpus.batch import text_of
from hmmtag.model.features.extraction import PLACES, REACH, extract
from hmmtag.model.linear.column_features import column_features
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

WORDS = ["the", "dog", "Runs", "walked", "7", *(f"rare{letter}" for letter in "abcdefghij")]
SENTENCES = [["dog"], ["New", "the"], ["the", "Runs", "new"], ["7", "dog", "rareb", "walked"]]
CLUSTERS = Clusters(["the", "dog", "new", "Runs"], np.array([[1], [2], [2], [3]], np.uint16))
PIECES = {
    "plain": [["P"], ["Q"], ["R"]],
    "clusters": [["P"], ["Q"], ["R"]],
    "entities": [["O"], ["O"], ["S-X"], ["B-X", "E-X"], ["B-X", "I-X", "E-X"], ["S-Y"]],
}


def with_column(words, tags=None):
    cells = ["ab"[(i + len(word)) % 2] for i, word in enumerate(words)]
    return hmmtag.Sentence(words, tags, columns={"2": cells})


@cache
def trained(kind, data, column=None):
    """Learn from noise, so that many sequences stay likely."""
    rng, corpus = np.random.default_rng(0), []
    for size in rng.integers(1, 5, 60):
        tags = [tag for i in rng.integers(len(PIECES[data]), size=size) for tag in PIECES[data][i]]
        corpus.append([(WORDS[min(rng.zipf(1.4), len(WORDS)) - 1], tag) for tag in tags])
    clusters = CLUSTERS if data == "clusters" else None
    corpus = [with_column([word for word, _ in pairs], tags_of(pairs)) for pairs in corpus]
    return hmmtag.train(corpus, kind=kind, clusters=clusters, feature_columns=column)


def window_scores(model, words):
    """Add up each token's weights by tag, from the list of its features."""
    keys, bounds, tags, values, unit = model.window.weights
    rows = {key: slice(*ends) for key, ends in zip(keys.tolist(), pairwise(bounds), strict=True)}
    tokens = Tokens.from_lists([words])
    found = extract(tokens, model.window.tables)
    padded = [len(tokens.types)] * REACH + tokens.ids.tolist() + [len(tokens.types)] * REACH
    scores = np.zeros((len(words), len(model.tags)))
    for i in range(len(words)):
        features = found.pairs[i].tolist()
        for hashes in column_features(text_of([with_column(words)]), model.feature_columns):
            features += hashes[i].tolist()
        for place in range(PLACES):
            row = PLACES * padded[i + place] + place
            features += found.hashes[found.bounds[row] : found.bounds[row + 1]].tolist()
        for row in (rows[feature] for feature in features if feature in rows):
            scores[i, tags[row]] += unit * values[row]
    return scores


def may_follow(before, tag):
    """None is either end of the sentence."""
    is_open = before in ("B-X", "I-X")
    return is_open == (tag in ("I-X", "E-X"))


def log_emission(hmm, word, tag):
    _, states, scores = hmm._model.lattice(Text.from_lists([[word]])).candidates
    (score,) = scores[hmm._model.state_tags[states] == hmm.tags.index(tag)]
    return score


def weights_by_definition(tagger, words):
    model, names = tagger._model, tagger.tags
    scores, kind = window_scores(model, words), tagger.settings["kind"]
    if kind == "hybrid":
        hmm, weights = hmmtag.train([], update=tagger, kind="lexicalized"), {}
        for tags, joint in hmm.nbest(words, 10_000):
            emitted = sum(map(partial(log_emission, hmm), words, tags))
            weights[tuple(tags)] = exp(
                model._scales.transitions * (joint - emitted)
                + model._scales.emissions * emitted
                + sum(scores[i, names.index(tag)] for i, tag in enumerate(tags))
            )
        return weights
    weights = {}
    for tags in product(names, repeat=len(words)):
        if all(may_follow(*step) for step in pairwise([None, *tags, None])):
            weight = 1.0
            for i, (before, tag) in enumerate(pairwise([None, *tags])):
                odds = np.exp(scores[i] + model._steps[names.index(before) if before else -1])
                weight *= odds[names.index(tag)]
                if kind == "memm":
                    weight /= odds[[may_follow(before, other) for other in names]].sum()
            weights[tags] = weight
    return weights


@pytest.mark.parametrize("words", SENTENCES, ids="-".join)
@pytest.mark.parametrize("data", PIECES)
@pytest.mark.parametrize("kind", CONDITIONAL)
def test_every_answer(kind, data, words):
    tagger = trained(kind, data)
    weights = weights_by_definition(tagger, words)
    total = sum(weights.values())
    if kind == "memm" and data != "entities":  # With entities, it may not stop inside one.
        assert total == approx(1)
    paths = {tags: weight / total for tags, weight in weights.items()}
    best = max(paths, key=paths.get)

    listed = tagger.nbest(words, 10_000)
    assert {tuple(tags): exp(score) for tags, score in listed} == approx(paths, rel=1e-5)
    assert sum(exp(score) for _, score in listed) == approx(1)
    assert [score for _, score in listed] == sorted((score for _, score in listed), reverse=True)
    assert tagger.nbest(words, 3) == listed[:3]
    assert tuple(tags_of(tagger.with_options(beam=inf).tag(words))) == best
    assert tuple(tags_of(tagger.tag(words))) == best

    size, place = len(tagger.tags), tagger.tags.index
    states, pairs = np.zeros((len(words), size)), np.zeros((len(words) - 1, size, size))
    for tags, p in paths.items():
        states[range(len(words)), list(map(place, tags))] += p
        for i, (before, tag) in enumerate(pairwise(tags)):
            pairs[i, place(before), place(tag)] += p
    posteriors, trellis = tagger.posteriors(words), tagger.trellis(words)
    assert posteriors.states == approx(states, abs=1e-6)
    assert posteriors.transitions == approx(pairs, abs=1e-6)
    sure = [states[i, place(tag)] for i, tag in enumerate(best)]
    assert tagger.confidence(words) == approx(sure, abs=1e-6)

    assert tuple(trellis.path) == best
    assert trellis.log_prob - trellis.log_likelihood == approx(log(paths[best]), abs=1e-5)
    through = np.exp(trellis.log_forward + trellis.log_backward - trellis.log_likelihood)
    assert through == approx(states, abs=1e-6)
    likelihood = 0.0
    if kind == "hybrid":
        hmm = hmmtag.train([], update=tagger, kind="lexicalized")
        likelihood = hmm.trellis(words).log_likelihood
    assert trellis.log_likelihood == posteriors.log_likelihood == approx(likelihood)


@pytest.mark.parametrize("data", ["plain", "entities"])
@pytest.mark.parametrize("kind", CONDITIONAL)
def test_the_probabilities_with_a_feature_column(kind, data):
    tagger = trained(kind, data, column="2")
    for words, tagged in zip(SENTENCES, tagger.tag_sents(map(with_column, SENTENCES)), strict=True):
        weights = weights_by_definition(tagger, words)
        paths = {tags: weight / sum(weights.values()) for tags, weight in weights.items()}
        listed = tagger.nbest(with_column(words), 10_000)
        assert {tuple(tags): exp(score) for tags, score in listed} == approx(paths, rel=1e-5)
        assert tuple(tags_of(tagged)) == max(paths, key=paths.get)


@pytest.mark.parametrize("scheme", ["iob2", "bioes"])
@pytest.mark.parametrize("kind", [*CONDITIONAL, "bigram", "trigram", "lexicalized"])
def test_the_confidence_of_an_entity_is_the_mass_of_the_sequences_that_have_it(kind, scheme):
    def entities_in(tags):
        letters = "".join(tag[0] for tag in tags)
        spans = re.finditer("S|BI*E?", letters)
        return {(span.start(), span.end(), tags[span.start()][2:]) for span in spans}

    tagger, checked = trained(kind, "entities").with_options(scheme=scheme), 0
    for words in [*SENTENCES, ["rarec", "rared", "the", "the", "dog"]]:
        document = tagger.annotate(" ".join(words), confidence=True)
        assert [[token.text for token in sentence] for sentence in document.sentences] == [words]
        listed = [(entities_in(tags), exp(score)) for tags, score in tagger.nbest(words, 10_000)]
        total = sum(p for _, p in listed)
        starts = [token.start for token in document.tokens]
        for entity in document.entities:
            first = starts.index(entity.start)
            span = (first, first + len(entity.text.split()), entity.type)
            assert entity.confidence == approx(sum(p for has, p in listed if span in has) / total)
            checked += 1
    assert checked >= 3
