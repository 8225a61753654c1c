"""Trained tables against their formulas, written out plainly."""

from collections import Counter
from itertools import product
from math import exp, prod

import numpy as np
import pytest
from pytest import approx
from specimens import ENDINGS, NER, POS, TRAINED, tagged, tags_of

import hmmtag

TAGS, WORDS, EDGE = "PQR", "abcd", "#"


def random_corpus(seed, size):
    rng = np.random.default_rng(seed)
    steps, emissions = rng.dirichlet([0.5] * 3, (3, 3)), rng.dirichlet([0.7] * 4, 3)
    corpus = [list(zip(WORDS, "PQRP", strict=True))]
    for length in rng.integers(1, 7, size):
        path = [0, 0]
        for _ in range(length):
            path.append(rng.choice(3, p=steps[path[-2], path[-1]]))
        corpus.append([(WORDS[rng.choice(4, p=emissions[tag])], TAGS[tag]) for tag in path[2:]])
    return corpus


def events(tags, boundary):
    """Yield (uses the last matrix, tag two back, tag before, tag)."""
    padded = [EDGE, EDGE, *tags] + [EDGE] * (boundary == "stop")
    for i in range(len(padded) - 2):
        yield boundary == "final" and 0 < i == len(tags) - 1, *padded[i : i + 3]


class Formulas:
    def __init__(self, corpus, boundary, k_emit, k_trans):
        self.boundary, self.k_emit, self.k_trans = boundary, k_emit, k_trans
        self.pairs = Counter(pair for sentence in corpus for pair in sentence)
        self.steps = Counter(step for s in corpus for step in events(tags_of(s), boundary))

    def emission(self, word, tag):
        total = sum(self.pairs[other, tag] for other in WORDS)
        return (self.pairs[word, tag] + self.k_emit) / (total + self.k_emit * (len(WORDS) + 1))

    def row(self, step, order):
        """Return how often each possible outcome followed the last `order` - 1 tags."""
        final, *context, _ = step
        may_stop = self.boundary == "stop" and context[-1] != EDGE
        row = dict.fromkeys(TAGS + EDGE * may_stop, 0)
        for (is_final, *other, tag), n in self.steps.items():
            if is_final == final and other[3 - order :] == context[3 - order :] and tag in row:
                row[tag] += n
        return row

    def add_k(self, step, order, otherwise=None):
        row = self.row(step, order)
        total = sum(row.values()) + self.k_trans * len(row)
        if total:
            return (row[step[-1]] + self.k_trans) / total
        return 1 / len(row) if otherwise is None else otherwise

    def bigram(self, step):
        return self.add_k(step, 2)

    def interpolated(self, lambdas, step):
        first = self.add_k(step, 1)
        second = self.add_k(step, 2, first)
        third = self.add_k(step, 3) if any(self.row(step, 3).values()) else second
        return np.dot(lambdas, [first, second, third])

    def check(self, tagger, transition):
        for words in ["a", "z", "dc", "bza", "abca"]:
            expected = {
                tags: prod(map(self.emission, words, tags))
                * prod(map(transition, events(tags, self.boundary)))
                for tags in product(TAGS, repeat=len(words))
            }
            found = {tuple(tags): exp(score) for tags, score in tagger.nbest(list(words), 100)}
            assert found == approx({tags: p for tags, p in expected.items() if p}, rel=1e-6, abs=0)
            assert exp(tagger.score(list(words))) == approx(sum(expected.values()), rel=1e-6, abs=0)


quietly = pytest.mark.filterwarnings("ignore:.*probability 0")


@quietly
@pytest.mark.parametrize("boundary", ENDINGS)
@pytest.mark.parametrize(("k_emit", "k_trans"), [(0, 0), (0.1, 0), (0, 2), (0.3, 0.7)])
@pytest.mark.parametrize("size", [2, 30])
def test_bigram_is_add_k(boundary, k_emit, k_trans, size):
    corpus = random_corpus(size, size)
    formulas = Formulas(corpus, boundary, k_emit, k_trans)
    options = {"boundary": boundary, "alpha_emit": k_emit, "alpha_trans": k_trans}
    formulas.check(hmmtag.train(corpus, kind="bigram", **options), formulas.bigram)


@quietly
@pytest.mark.parametrize("boundary", ENDINGS)
@pytest.mark.parametrize("lambdas", [(0.1, 0.3, 0.6), (0, 0, 1), (1, 0, 0), None])
@pytest.mark.parametrize(("size", "k"), [(3, 0), (3, 0.5), (30, 0)])
@pytest.mark.slow
def test_trigram_interpolates(boundary, lambdas, size, k):
    corpus = random_corpus(size, size)
    options = {"boundary": boundary, "alpha_emit": 0.2, "alpha_trans": k, "lambdas": lambdas}
    tagger = hmmtag.train(corpus, kind="trigram", unknown="uniform", **options)
    formulas, weights = Formulas(corpus, boundary, 0.2, k), lambdas or tagger.inspect()["lambdas"]
    formulas.check(tagger, lambda step: formulas.interpolated(weights, step))


@pytest.mark.parametrize("boundary", ["stop", "none"])
@pytest.mark.parametrize("corpus", [POS, random_corpus(0, 40), random_corpus(1, 400)], ids=len)
def test_deleted_interpolation(corpus, boundary):
    trigrams = [step[1:] for sentence in corpus for step in events(tags_of(sentence), boundary)]
    grams = Counter(trigram[i:] for trigram in trigrams for i in range(3))
    contexts = Counter(trigram[i:2] for trigram in trigrams for i in range(3))
    votes = [0, 0, 0]
    for trigram in trigrams:
        left_out = [
            (grams[trigram[i:]] - 1) / max(contexts[trigram[i:2]] - 1, 1) for i in (2, 1, 0)
        ]
        votes[left_out.index(max(left_out))] += 1
    votes[0] = max(votes[0], 1)
    found = hmmtag.train(corpus, kind="trigram", boundary=boundary).inspect()["lambdas"]
    assert found == approx([vote / sum(votes) for vote in votes])


@pytest.mark.parametrize("boundary", ENDINGS)
@pytest.mark.parametrize("kind", TRAINED)
@pytest.mark.parametrize("corpus", [POS, NER], ids=["pos", "entities"])
def test_counts_add_up_and_rows_sum_to_1(corpus, kind, boundary):
    summary = hmmtag.train(corpus, kind=kind, boundary=boundary).inspect()
    assert [check for check in summary["checks"] if not check["ok"]] == []
    assert summary["sizes"]["sentences"] == len(corpus)
    assert summary["sizes"]["tokens"] == sum(map(len, corpus))


@pytest.mark.parametrize("kind", TRAINED)
def test_only_second_order_models_see_two_tags_back(kind):
    corpus = tagged("a/A m/M x/X", "b/B m/M x/Y") * 10
    found = hmmtag.train(corpus, kind=kind).tag_sents([["a", "m", "x"], ["b", "m", "x"]])
    assert (found == corpus[:2]) == (kind != "bigram")


@pytest.mark.parametrize("kind", TRAINED)
def test_unknown_words_are_read_by_spelling(kind):
    stems = ["walk", "jump", "paint", "climb", "cook", "laugh", "shout", "work"]
    forms = [("{}ing", "VERB"), ("{}er", "NOUN"), ("{}77", "NUM")]
    corpus = [[(form.format(stem), tag)] for stem in stems for form, tag in forms]
    new = [[(form.format("zorb"), tag)] for form, tag in forms]
    tagger = hmmtag.train(corpus, kind=kind, unknown="spelling")
    assert [tagger.tag([word]) for [(word, _)] in new] == new


def test_word_baseline():
    tagger = hmmtag.baseline(tagged("a/X a/Y a/Y b/Z b/X c/X"))
    assert tags_of(tagger.tag(["a", "b", "c", "new"])) == ["Y", "Z", "X", "X"]


def test_phrase_baseline_takes_the_longest_match_from_the_left():
    corpus = tagged("New/B-LOC York/I-LOC", "New/B-ORG York/I-ORG Cab/I-ORG Co/I-ORG", "Cab/B-PER")
    tagger = hmmtag.baseline(corpus, kind="phrase")
    sentences = ["New York Cab Co", "New York Cab", "new York New", "York"]
    assert [" ".join(tags_of(s)) for s in tagger.tag_sents(map(str.split, sentences))] == [
        "B-ORG I-ORG I-ORG I-ORG",
        "B-LOC I-LOC B-PER",
        "O O O",
        "O",
    ]


@pytest.mark.parametrize(
    "options",
    [
        {"kind": "fourgram"},
        {"boundary": "end"},
        {"unknown": "uniform"},
        {"alpha": -1},
        {"alpha": float("nan")},
        {"kind": "bigram", "lambdas": [0.2, 0.3, 0.5]},
        {"kind": "trigram", "lambdas": [0.5, 0.5]},
        {"kind": "trigram", "lambdas": [0.5, 0.5, 0.5]},
        {"kind": "trigram", "lambdas": [0.5, float("nan"), 0.5]},
        {"kind": "trigram", "lambdas": [-0.5, 0.5, 1]},
    ],
    ids=str,
)
def test_bad_options(options):
    with pytest.raises(hmmtag.OptionError):
        hmmtag.train(POS, **options)
