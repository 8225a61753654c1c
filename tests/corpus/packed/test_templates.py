"""The compiled templates and escapes give what Python's own formatting gives."""

import csv
import io
import json
import random
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hmmtag.corpus.packed._escapes import json_strings, single_lines, table_cells
from hmmtag.corpus.packed._packed import Packed, slices
from hmmtag.corpus.packed._template import (
    Each,
    Numbers,
    Position,
    Probabilities,
    Strings,
    fill,
    pieces,
)

seeded = settings(derandomize=True, deadline=None, database=None)
AWKWARD = "\"\\,\t\r\n\x0b\x1c\x85\u2028\u2029 '=+-@＝15.e"
texts = st.lists(st.text(st.characters(codec="utf-8") | st.sampled_from(AWKWARD), max_size=70))


@seeded
@given(texts, st.text(max_size=50), st.text(max_size=3), st.randoms(use_true_random=False))
def test_nested_templates(strings, literal, separator, rng):
    ids = [rng.randrange(-1, len(strings)) for _ in range(rng.randrange(40))]
    bounds = sorted(rng.randint(0, len(ids)) for _ in range(5))
    inner = [Position(), literal, Strings(Packed(strings), np.array(ids))]
    rows = fill([literal, Each(np.array(bounds), inner, separator), "\n"], 4)
    for i, row in enumerate(rows):
        words = [[*strings, ""][at] for at in ids[bounds[i] : bounds[i + 1]]]
        items = [f"{n}{literal}{word}" for n, word in enumerate(words, 1)]
        assert row == f"{literal}{separator.join(items)}\n"
    assert rows.to_bytes().decode() == "".join(rows)
    assert rows.lengths().tolist() == [len(row) for row in rows]


def test_pieces_end_with_a_row():
    numbers = np.arange(300_000, dtype=np.int32)
    found = list(pieces([Numbers(numbers), "\n"], len(numbers)))
    assert len(found) > 1 and all(piece.endswith(b"\n") for piece in found)
    assert b"".join(found).decode().split() == list(map(str, range(300_000)))


def test_numbers():
    numbers = [10**power + step for power in range(19) for step in (-1, 0, 1)] + [2**63 - 1]
    assert list(fill([Numbers(np.array(numbers))], len(numbers))) == list(map(str, numbers))


@pytest.mark.parametrize("places", [4, 6])
def test_probabilities_round_as_python_does(places):
    rng = random.Random(0)
    ties = [(i + 0.5) / 10**places for i in range(2000)] + [i / 128 for i in range(129)]
    values = [*ties, *(rng.random() for _ in range(2000)), 1e-300, 1 - 1e-9]
    padded = fill([Probabilities(np.array(values), places)], len(values))
    assert list(padded) == [f"{value:.{places}f}" for value in values]
    trimmed = fill([Probabilities(np.array(values), places, trim=True)], len(values))
    assert list(map(json.loads, trimmed)) == [round(value, places) for value in values]
    assert {trimmed[len(ties) - 1], trimmed[len(ties) - 65]} == {"1.0", "0.5"}


@pytest.mark.parametrize(
    "make",
    [
        lambda: Strings(Packed(["a"]), np.array([1])),
        lambda: Strings(Packed(["a"]), np.array([-2])),
        lambda: Each(np.array([0, 2]), [Strings(Packed(["a"]))]),
        lambda: Each(np.array([1, 0]), ["a"]),
        lambda: fill([Numbers(np.array([1]))], 2),
        lambda: slices("ab", np.array([1], np.int64), np.array([3], np.int64)),
    ],
)
def test_nothing_is_read_outside_its_array(make):
    with pytest.raises(ValueError):
        make()


@seeded
@given(texts)
def test_slices_json_and_single_lines(strings):
    bounds = np.cumsum([0, *map(len, strings)], dtype=np.int64)
    assert list(slices("".join(strings), bounds[:-1], bounds[1:])) == strings
    for string, as_json, line in zip(
        strings, json_strings(Packed(strings)), single_lines(Packed(strings)), strict=True
    ):
        assert json.loads(as_json) == string and len(as_json.splitlines()) == 1
        assert line == "".join(" " if c.splitlines() != [c] else c for c in string)


@seeded
@given(texts, st.sampled_from(",\t"))
def test_cells_read_back_once_the_guard_is_off(strings, separator):
    row = separator.join(["first", *table_cells(Packed(strings), separator)])
    [[_, *cells]] = csv.reader(io.StringIO(row, newline=""), delimiter=separator)
    assert [re.sub(r"^'(?=[' ]*[-+=@\t\r\n＝＋－＠])", "", cell) for cell in cells] == strings


@pytest.mark.parametrize(
    "cell",
    ["=1+1", "+A1", "-1+2", "@SUM(A1)", "\t=1", " =1", "＝1", "-", "-5-3", "-1e", "'=1", "'-5"],
)
def test_a_formula_is_guarded(cell):
    assert table_cells(Packed([cell]), ",")[0] == (f'"\'{cell}"' if "\t" in cell else f"'{cell}")


@pytest.mark.parametrize(
    "cell", ["-5", "+5", "-0.25", "-.5", "-1,200.50", "-1e-3", "'s", "'", "a=b", "", "1-2"]
)
def test_numbers_and_text_stay_as_they_are(cell):
    assert table_cells(Packed([cell]), "\t")[0] == (f'"{cell}"' if "," in cell else cell)
