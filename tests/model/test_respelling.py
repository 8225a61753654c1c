import random

import pytest

import hmmtag
from hmmtag.model.words.respelling import Respeller

CORPUS = [
    [tuple(token.rsplit("/", 1)) for token in line.split()]
    for line in [
        "They/PRON fix/VERB the/DET floor/NOUN ./PUNCT",
        "They/PRON do/AUX n't/PART find/VERB the/DET office/NOUN difficult/ADJ ./PUNCT",
        "We/PRON paid/VERB $/MONEY 9/NUM for/ADP coffee/NOUN :)/SMILE",
        "We/PRON saw/VERB http://example.org/a/LINK ,/COMMA briefly/ADV ./PUNCT",
        "We/PRON asked/VERB ann@example.org/MAIL for/ADP 2/NUM +/MATH 9/NUM ?/QUERY",
        "می\u200cرود/JOINED میرود/SOLID ./PUNCT",
    ]
] * 3
TRAINED = ["lexicalized", "trigram", "bigram", "hybrid", "crf", "memm"]


@pytest.fixture(scope="module")
def tagger():
    return hmmtag.train(CORPUS)


def tags(tagger, text):
    return [tag for _, tag in tagger.tag(text.split())]


def soiled(word, rng):
    for letters, ligature in [("ffi", "ﬃ"), ("fi", "ﬁ"), ("fl", "ﬂ"), ("'", "ʼ"), ("e", "ｅ")]:
        word = word.replace(letters, ligature)
    return "".join(char + rng.choice(["", "", "\xad", "\u200b", "\ufe0f"]) for char in word)


@pytest.mark.parametrize("kind", [*TRAINED, "baseline"])
def test_typography_changes_no_tag_and_is_kept_in_the_output(kind):
    tagger = hmmtag.baseline(CORPUS) if kind == "baseline" else hmmtag.train(CORPUS, kind=kind)
    rng = random.Random(0)
    clean = ["They", "do", "n't", "fix", "the", "unflagging", "office", "briefly", "."]
    for _ in range(10):
        words = [soiled(word, rng) for word in clean]
        expected = [tag for _, tag in tagger.tag(clean)]
        assert tagger.tag(words) == list(zip(words, expected, strict=True))


def test_a_word_that_is_known_with_its_joiner_keeps_it(tagger):
    assert tags(tagger, "می\u200cرود میرود می\u200cرود\u200f") == ["JOINED", "SOLID", "JOINED"]


@pytest.mark.parametrize(
    ("symbol", "seen"),
    [
        ("€", "$"),
        ("₹", "$"),
        ("😀", ":)"),
        ("❤\ufe0f", ":)"),
        ("👩🏽\u200d🚀", ":)"),
        ("🇫🇷", ":)"),
        (";-(", ":)"),
        ("https://other.example/b?c=1", "http://example.org/a"),
        ("bo@other.example", "ann@example.org"),
        ("www.other.example", "http://example.org/a"),
        ("©", "+"),
        ("×", "+"),
        ("،", ","),
        ("¿", "?"),
    ],
)
def test_an_unseen_symbol_is_tagged_as_the_seen_ones_of_its_kind(tagger, symbol, seen):
    assert Respeller(tagger._model.vocabulary, swaps_marks=True).spelling(symbol) == seen
    for text in ["We paid {} 9 .", "We saw {} , briefly .", "{}"]:
        assert tags(tagger, text.format(symbol)) == tags(tagger, text.format(seen))


def test_an_unseen_symbol_is_still_an_unknown_word(tagger):
    report = hmmtag.evaluate(tagger, [[("We", "PRON"), ("€", "$"), ("ﬁx", "VERB")]])
    assert report.to_dict()["unknown"]["tokens"] == 1
    assert tagger.score(["We", "€"]) == tagger.score(["We", "zebra"])
