"""The name matcher and the choice among overlapping spans, against a plain search."""

import random

import pytest

import hmmtag

WORDS = ["Ann", "ann", "ANN", "Lee", "lee", "Öz", "öz", "of", "7", "北京"]
NO_ENTITY = hmmtag.baseline([[(f"w{i}", "O") for i in range(50)], [("unused", "B-X")] * 9])


def plain_search(words, patterns, ignore_case):
    """Try every pattern at every word, and then take the longest, as the manual says."""

    def fits(word, token):
        [(attribute, text)] = token.items()
        return word.lower() == text.lower() if ignore_case or attribute == "lower" else word == text

    matches = [
        (-len(tokens), label != "O", first, -number, label)
        for number, (label, tokens) in enumerate(patterns)
        for first in range(len(words) - len(tokens) + 1)
        if all(map(fits, words[first:], tokens))
    ]
    tags = [None] * len(words)
    for length, _, first, _, label in sorted(matches):
        if not any(tags[first : first - length]):
            marked = [f"B-{label}", *[f"I-{label}"] * (-length - 1)]
            tags[first : first - length] = ["O"] * -length if label == "O" else marked
    return [tag or "O" for tag in tags]


@pytest.mark.filterwarnings("ignore:.*can never match")
@pytest.mark.parametrize("seed", range(150))
def test_random_names_are_found_as_by_a_plain_search(seed):
    rng = random.Random(seed)
    words, ignore_case = rng.sample(WORDS, rng.randint(2, 6)), rng.random() < 0.3
    patterns, rules = [], []
    for _ in range(rng.randint(1, 25)):
        label, name = rng.choice("AAABBO"), rng.choices(words, k=rng.randint(1, 4))
        as_tokens = rng.random() < 0.4
        tokens = [
            {"lower": word.lower()} if as_tokens and rng.random() < 0.5 else {"text": word}
            for word in name
        ]
        patterns.append((label, tokens))
        rules.append({"label": label, "pattern": tokens} if as_tokens else {" ".join(name): label})
    sentences = [rng.choices([*words, "x"], k=rng.randint(0, 14)) for _ in range(12)]

    tagged = NO_ENTITY.with_options(rules=rules, ignore_case=ignore_case).tag_sents(sentences)
    expected = [plain_search(sentence, patterns, ignore_case) for sentence in sentences]
    assert [[tag for _, tag in sentence] for sentence in tagged] == expected


@pytest.mark.parametrize(
    ("name", "splittings"),
    [
        ("Coca-Cola", ["Coca-Cola", "Coca - Cola"]),
        ("McDonald's", ["McDonald's", "McDonald 's", "McDonald ’s", "McDonald ' s"]),
        ("Don't Panic", ["Don't Panic", "Do n't Panic"]),
        ("AT&T Inc.", ["AT&T Inc.", "AT & T Inc ."]),
        ("Zoë", ["Zoë", "Zoe\u0308"]),
    ],
)
def test_a_name_matches_however_a_corpus_splits_it(name, splittings):
    tagger = NO_ENTITY.with_options(rules={name: "ORG"})
    for words in map(str.split, splittings):
        assert [tag for _, tag in tagger.tag(words)] == ["B-ORG", *["I-ORG"] * (len(words) - 1)]


def test_a_name_matches_only_whole_tokens():
    tagger = NO_ENTITY.with_options(rules={"Coca": "ORG", "Ann": "PER", "/Le+/": "PER"})
    assert {tag for _, tag in tagger.tag(["Coca-Cola", "Anna", "JoAnn", "Leek"])} == {"O"}


def test_a_name_does_not_cross_sentences(found):
    assert found("We saw Acme\nWidgets fell.", {"Acme Widgets": "ORG"}) == []


def test_expressions(found):
    rules = {r"/SKU-\d+/": "PART", "/Ann|Anna/": "PER", "/^Re/": "MARK"}
    expected = [("Re", "MARK"), ("Anna", "PER"), ("SKU-12", "PART")]
    assert found("Re Anna: SKU-12, Re sku-3 and SKU-4x", rules) == expected
    assert found("sku-3", rules, ignore_case=True) == [("sku-3", "PART")]
