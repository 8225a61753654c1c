"""EM on DNA and other small alphabets, on huge sequences, and with a filtered dictionary."""

from itertools import pairwise

import numpy as np
import pytest
from specimens import NEW_TEXT, POS, example, specimen

import hmmtag
from hmmtag.inference import expectation, long_sequences
from hmmtag.tagger import model_of
from hmmtag.text.text import Text

ISLANDS = {"island": [0.15, 0.35, 0.35, 0.15], "sea": [0.3, 0.2, 0.2, 0.3]}
DICE = {"loaded": [0.1] * 5 + [0.5], "fair": [1 / 6] * 6}


def simulated(seed, emissions=ISLANDS, symbols="ACGT", stays=(300, 700), count=10, length=3000):
    """Draw sequences from two states, which last for `stays` symbols on average."""
    rng, names = np.random.default_rng(seed), list(emissions)
    sequences = []
    for _ in range(count):
        pairs, state = [], int(rng.random() < stays[1] / sum(stays))
        while len(pairs) < length:
            run = rng.choice(
                list(symbols), rng.geometric(1 / stays[state]), p=emissions[names[state]]
            )
            pairs += [(symbol, names[state]) for symbol in run.tolist()]
            state = 1 - state
        sequences.append(pairs[:length])
    return sequences


def words_in(sequences):
    return [[symbol for symbol, _ in pairs] for pairs in sequences]


@pytest.mark.parametrize("seed", range(5))
def test_two_states_find_islands(seed):
    gold = simulated(seed)
    assert hmmtag.evaluate(hmmtag.em(words_in(gold), states=2), gold).many_to_one >= 0.97


def test_two_states_find_the_loaded_die():
    gold = simulated(0, DICE, "123456", stays=(50, 100))
    assert hmmtag.evaluate(hmmtag.em(words_in(gold), states=2), gold).many_to_one >= 0.92


def test_two_states_still_find_the_vowels():
    text = [list(" ".join(word.lower() for word, _ in pairs if word.isalpha())) for pairs in POS]
    tagger = hmmtag.em(text, states=2)
    state_of = {letter: tagger.inspect(letter)["tags"][0]["tag"] for letter in "aeiobcdlmnrt"}
    assert {letter for letter in state_of if state_of[letter] == state_of["a"]} == set("aeio")


@pytest.mark.filterwarnings("error")
def test_runs_of_n_do_not_get_a_state():
    gold = simulated(0)
    text = [words + ["N"] * 500 for words in words_in(gold)] + [["N"] * 10]
    tagger = hmmtag.em(text, states=2)
    assert hmmtag.evaluate(tagger, gold).many_to_one >= 0.97
    seen = []
    hmmtag.em(text, init=tagger, iterations=2, tolerance=0, progress=seen.append)
    assert seen[0].log_likelihood == pytest.approx(sum(tagger.score_sents(text)))
    assert all(b.log_likelihood >= a.log_likelihood - 1e-6 for a, b in pairwise(seen))


@pytest.mark.parametrize("name", ["handwritten", "arcs", "bigram-final", "janet"])
@pytest.mark.parametrize("size", [1, 2, 3])
def test_counting_in_pieces_is_exact(name, size, monkeypatch):
    examples = {"handwritten": "ice-cream", "arcs": "arcs-viterbi", "janet": "janet"}
    tagger, words = example(examples[name]) if name in examples else (specimen(name), NEW_TEXT[0])
    model = model_of(tagger)
    lattice = model.lattice(
        Text.from_lists([words[:1], words, [*words[:2], "?", *words], words[:3]])
    )
    whole = expectation.expected_counts(model.transitions, lattice, rescue=False)
    monkeypatch.setattr(long_sequences, "PIECE_TOKENS", size)
    in_pieces = expectation.expected_counts(model.transitions, lattice, rescue=False)
    for ours, expected in zip(in_pieces, whole, strict=True):
        np.testing.assert_allclose(ours, expected, atol=1e-12)


def test_a_missing_symbol_is_named_with_its_place():
    with pytest.warns(hmmtag.HmmtagWarning, match="no symbol '7'.* token 3 of sentence 2"):
        hmmtag.em([["1", "2"], ["1", "2", "7"]], init=specimen("handwritten"), iterations=1)


@pytest.fixture
def corpus(tmp_path):
    lines = ["the/DT can/NN rusts/VB"] * 3 + ["we/PR can/MD go/VB"] * 16 + ["we/PR can/VB fish/NN"]
    (tmp_path / "corpus.txt").write_text("\n".join(lines))
    return tmp_path / "corpus.txt"


@pytest.mark.parametrize(
    ("share", "tags"), [(None, "MD NN VB"), (0.05, "MD NN VB"), (0.06, "MD NN"), (1, "MD")]
)
def test_a_share_leaves_out_rare_readings(share, tags, corpus):
    tagger = hmmtag.em(hmmtag.read(corpus), lexicon=corpus, lexicon_share=share, iterations=0)
    assert sorted(entry["tag"] for entry in tagger.inspect("can")["tags"]) == tags.split()


def test_a_share_needs_counts(corpus):
    for given in {"states": 2}, {"lexicon": {"can": ["MD"]}}:
        with pytest.raises(hmmtag.OptionError, match="tagged corpus"):
            hmmtag.em([["can"]], lexicon_share=0.05, **given)
    with pytest.raises(hmmtag.OptionError, match="from 0 to 1"):
        hmmtag.em([["can"]], lexicon=corpus, lexicon_share=5)
    corpus.write_text("can\tMD\tNN\ngo\tVB\n")
    with pytest.warns(hmmtag.HmmtagWarning, match="each word and tag once"):
        hmmtag.em([["can"]], lexicon=corpus, lexicon_share=0.05)
