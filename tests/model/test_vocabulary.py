"""The compiled index answers as a dict does."""

import json
import random
import re

import numpy as np
import pytest

from hmmtag.model.words._vocabulary import Index, are_plain
from hmmtag.model.words.respelling import _SPELLINGS
from hmmtag.tokenizer.characters import plain_form

# In memory, "aa" and "\u6161" are the same bytes.
LETTERS = "aZ0/-[`{:é\0\u6161\U0001f600\ud800"


def random_words(seed):
    rng = random.Random(seed)
    return ["".join(rng.choices(LETTERS, k=rng.randrange(5))) for _ in range(3000)]


def test_words_are_found_as_in_a_dict():
    known, asked = random_words(0), random_words(1)
    index, numbers = Index(known), {word: i for i, word in enumerate(known)}
    expected = [numbers.get(word, -1) for word in asked]
    assert len(index) == len(numbers)
    assert index.find(asked).tolist() == list(map(index.number, asked)) == expected
    assert [word in index for word in asked] == [word in numbers for word in asked]


def test_nothing_is_found_in_nothing():
    assert Index([]).find(["a"]).tolist() == [-1]
    assert Index(["a"]).find([]).tolist() == []


def test_plain_words_have_no_other_spelling():
    words = random_words(2)
    words += ["1,000.5", "U.S.", "well-known", "www.example.org", "ann@b", "l'", "a\x01", "a\\/b"]
    pattern = r"[a-zA-Z0-9é]([a-zA-Z0-9é,-]|\.(?![a-z]|[^\0-\x7f]))*"
    expected = [bool(re.fullmatch(pattern, word)) for word in words]
    assert are_plain(words).tolist() == expected
    assert not are_plain(list(_SPELLINGS)).any()


def test_a_plain_letter_has_no_typography():
    characters = list(map(chr, range(0x3000)))
    plain = [
        char for char, is_plain in zip(characters, are_plain(characters), strict=True) if is_plain
    ]
    assert {"é", "ß", "ő", "λ", "ж"} <= set(plain)
    assert all(char.isalnum() for char in plain)
    pairs = [first + second for first in plain for second in plain[::7]]
    assert list(map(plain_form, pairs)) == pairs


def from_json(data):
    return Index.from_json(np.frombuffer(data, np.uint8))


def test_an_index_of_json_is_that_of_its_list():
    known, asked = [*random_words(0), '"', "\\", 'a","b', ",", "]"], random_words(1)
    index = from_json(json.dumps(known, separators=(",", ":")).encode())
    assert index.words(range(index.count)) == known
    assert len(index) == len(set(known))
    assert index.find(asked + known).tolist() == Index(known).find(asked + known).tolist()
    assert index.are_plain().tolist() == are_plain(known).tolist()
    with pytest.raises(IndexError):
        index.words([len(known)])


def test_whatever_is_indexed_as_json_is_json():
    rng, indexed = random.Random(0), 0
    for _ in range(30_000):
        data = b'["%b"]' % bytes(rng.choices(b'"",\\an] \n\xc3', k=rng.randrange(7)))
        data = data[: len(data) - rng.choice([0, 0, 0, 1, 2])]
        if (index := from_json(data)) is not None:
            assert index.words(range(index.count)) == json.loads(data)
            indexed += 1
    assert indexed > 1000
