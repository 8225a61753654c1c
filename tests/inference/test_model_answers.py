"""What a Tagger says about a sentence, against enumerating its tag sequences."""

import json
from collections import Counter
from itertools import pairwise, product
from math import exp, inf, log, prod

import numpy as np
import pytest
from oracle import Oracle
from pytest import approx

import hmmtag
from hmmtag.text.text import Text

TAGS, WORDS = "PQR", "abc"
SENTENCES = [*map(list, ["a", "c", "ba", "cc", "abc", "cbba"])]
FORMS = [*product(["states", "arcs"], ["stop", "none"]), ("states", "final")]


def random_spec(emission, ending, seed):
    rng = np.random.default_rng(seed)

    def row(names, total=1.0):
        weights = rng.random(len(names)) * (rng.random(len(names)) > 0.25)
        weights[rng.integers(len(names))] += 0.1
        return dict(zip(names, (total * weights / weights.sum()).tolist(), strict=True))

    stop = row(TAGS, 0.5) if ending == "stop" else dict.fromkeys(TAGS, 0)
    spec = {"start": row(TAGS)} | ({"stop": stop} if ending == "stop" else {})
    if emission == "arcs":
        rows = {tag: row(list(product(WORDS, TAGS)), 1 - stop[tag]) for tag in TAGS}
        return spec | {"arcs": [[tag, *arc, p] for tag in TAGS for arc, p in rows[tag].items()]}
    for key in ["transitions", "final"] if ending == "final" else ["transitions"]:
        spec[key] = {tag: row(TAGS, 1 - stop[tag]) for tag in TAGS}
    return spec | {"emissions": {tag: row(WORDS) for tag in TAGS}}


def ways(spec, words, tags, ended=True):
    """Yield each way to make these words and tags, as the numbers of the JSON that it uses."""
    stop = [("stop", tags[-1])] if ended and "stop" in spec else []
    if "arcs" in spec:
        for first in TAGS:
            arcs = zip([first, *tags], words, tags, strict=False)
            yield [("start", first), *(("arcs", *arc) for arc in arcs), *stop]
        return
    steps = [("transitions", *pair) for pair in pairwise(tags)]
    if steps and ended and "final" in spec:
        steps[-1] = ("final", *tags[-2:])
    emitted = [("emissions", tag, word) for word, tag in zip(words, tags, strict=True)]
    yield [("start", tags[0]), *steps, *emitted, *stop]


def numbers(spec):
    flat = {("arcs", *arc[:3]): arc[3] for arc in spec.get("arcs", ())}
    for key in spec.keys() & {"start", "stop"}:
        flat |= {(key, tag): p for tag, p in spec[key].items()}
    for key in spec.keys() & {"transitions", "final", "emissions"}:
        flat |= {(key, tag, to): p for tag, row in spec[key].items() for to, p in row.items()}
    return Counter(flat)


def joint(spec, words, ended=True):
    p = numbers(spec)
    found = {
        tags: sum(prod(map(p.__getitem__, way)) for way in ways(spec, words, tags, ended))
        for tags in product(TAGS, repeat=len(words))
    }
    return {tags: value for tags, value in found.items() if value}


@pytest.fixture(params=FORMS, ids="-".join)
def models(request, tmp_path):
    models = []
    for seed in range(4):
        spec = random_spec(*request.param, seed)
        (tmp_path / "model.json").write_text(json.dumps(spec))
        models.append((spec, hmmtag.load(tmp_path / "model.json")))
    return models


def assert_answers(tagger, words, paths):
    total, ranked = sum(paths.values()), sorted(paths.values(), reverse=True)
    size, place = len(tagger.tags), tagger.tags.index
    states, pairs = np.zeros((len(words), size)), np.zeros((len(words) - 1, size, size))
    for tags, p in paths.items():
        for i, tag in enumerate(tags):
            states[i, place(tag)] += p / total
        for i, (before, tag) in enumerate(pairwise(tags)):
            pairs[i, place(before), place(tag)] += p / total

    best = tuple(tag for _, tag in tagger.tag(words))
    assert paths[best] / ranked[0] == approx(1)
    assert tagger.confidence(words) == approx([states[i, place(t)] for i, t in enumerate(best)])
    found = tagger.nbest(words, 10)
    assert [score for _, score in found] == approx(np.log(ranked[:10]))
    assert [score for _, score in found] == approx([log(paths[tuple(t)]) for t, _ in found])
    posteriors = tagger.posteriors(words)
    assert posteriors.states == approx(states)
    assert posteriors.transitions == approx(pairs)
    assert posteriors.log_likelihood == approx(log(total))
    likeliest = tagger.with_options(decoder="posterior").tag(words)
    assert [states[i, place(tag)] for i, (_, tag) in enumerate(likeliest)] == approx(states.max(1))
    trellis = tagger.trellis(words)
    assert (tuple(trellis.path), trellis.log_prob) == (best, approx(log(ranked[0])))
    assert np.exp(trellis.log_forward + trellis.log_backward) / total == approx(states)


def test_handwritten_models(models):
    for (spec, tagger), words in product(models, SENTENCES):
        paths = joint(spec, words)
        assert exp(tagger.score(words)) == approx(sum(paths.values()))
        if paths:
            assert_answers(tagger, words, paths)
        else:
            assert tagger.score(words) == -inf


def test_next_words(models):
    for (spec, tagger), words in product(models, [[], *SENTENCES[:5]]):
        so_far = sum(joint(spec, words, ended=False).values()) if words else 1
        events = {word: sum(joint(spec, [*words, word], ended=False).values()) for word in WORDS}
        if words and "stop" in spec:
            events["</s>"] = sum(joint(spec, words).values())
        assert dict(tagger.next_words(words)) == approx(
            {event: p / so_far for event, p in events.items() if p}
        )


def test_one_update_gives_the_expected_relative_frequencies(models, tmp_path):
    def row_of(key):
        if key[0] == "start":
            return key[0]
        return "transitions" if key[0] in ("stop", "arcs") else key[0], key[1]

    for spec, tagger in models:
        text = [words for words in SENTENCES if joint(spec, words)]
        old, counts, totals = numbers(spec), Counter(), Counter()
        for words in text:
            paths = joint(spec, words)
            for way in (way for tags in paths for way in ways(spec, words, tags)):
                share = prod(old[key] for key in way) / sum(paths.values())
                for key in way:
                    counts[key] += share
                    totals[row_of(key)] += share
        hmmtag.em(text, init=tagger, iterations=1).export(tmp_path / "new.json")
        new = numbers(json.loads((tmp_path / "new.json").read_text()))
        for key in old:
            total = totals[row_of(key)]
            assert new[key] == approx(counts[key] / total if total else old[key]), key


def test_samples_follow_the_model(models):
    spec, tagger = models[1]
    drawn = tagger.sample(4000, seed=0, length=None if "stop" in spec else 2)
    seen = Counter(tuple(sentence) for sentence in drawn if len(sentence) == 2)
    expected = {
        tuple(zip(words, tags, strict=True)): p
        for words in product(WORDS, repeat=2)
        for tags, p in joint(spec, words).items()
    }
    assert set(seen) <= set(expected)
    # With arcs, a sentence that stops before its first symbol is not drawn.
    empty = sum(spec["start"][t] * p for t, p in spec.get("stop", {}).items() if "arcs" in spec)
    for sentence, p in expected.items():
        mean = 4000 * p / (1 - empty)
        assert seen[sentence] == approx(mean, abs=4 * mean**0.5 + 2)


@pytest.mark.parametrize("boundary", ["stop", "final", "none"])
@pytest.mark.parametrize("kind", ["bigram", "trigram", "lexicalized"])
def test_trained_models(kind, boundary):
    rng = np.random.default_rng(0)
    vocabulary = ["a", "b", "C", "7", *(f"rare{letter}" for letter in "abcdefghijklmnop")]
    corpus = [
        [(vocabulary[min(rng.zipf(1.4), 20) - 1], TAGS[rng.integers(3)]) for _ in range(length)]
        for length in rng.integers(1, 6, 40)
    ]
    tagger = hmmtag.train(corpus, kind=kind, boundary=boundary).with_options(beam=inf)
    model = tagger._model
    for words in [["a"], ["New"], ["b", "7"], ["C", "new", "a", "raree"]]:
        oracle = Oracle(model.transitions, model.lattice(Text.from_lists([words])), 0)
        paths = {
            tuple(model.tags[model.state_tags[state]] for state in path): exp(score)
            for path, score in oracle.paths.items()
        }
        assert len(paths) == len(oracle.paths)  # A word has one state for each tag.
        assert_answers(tagger, words, paths)
