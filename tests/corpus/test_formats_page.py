"""docs/formats.md says what the code does."""

import re
from pathlib import Path

import pytest

from hmmtag.corpus.options import FORMATS, UNTAGGED_FORMATS
from hmmtag.corpus.reader import read
from hmmtag.support import limits

PAGE = (Path(__file__).parents[2] / "docs/formats.md").read_text(encoding="utf-8")
BY_OFFSETS = ("spans", "brat")


def example_of(format):
    return re.search(f"(?s)### {format}\n.*?```\\w+\n(.*?)```", PAGE)[1]


@pytest.mark.parametrize("format", sorted(set(FORMATS) - {*UNTAGGED_FORMATS, "html", *BY_OFFSETS}))
def test_each_example_is_detected_and_read(save, format):
    [sentence] = read(save(example_of(format)))
    assert sentence.source.format == format
    assert (sentence.words, sentence.tags) == (["Gulls", "land"], ["NOUN", "VERB"])


@pytest.mark.parametrize("format", BY_OFFSETS)
def test_each_example_of_offsets_is_detected_and_read(save, format):
    save("Gulls land", "birds.txt")
    [sentence] = read(save(example_of(format), "birds.ann"))
    assert sentence.source.format == format
    assert (sentence.words, sentence.tags) == (["Gulls", "land"], ["B-BIRD", "O"])


def test_the_limits_are_those_in_force():
    rows = [
        f"| Line length | {limits.MAX_LINE_LENGTH:,} ",
        f"| Tree depth | {limits.MAX_TREE_DEPTH:,} ",
        f"| Columns | {limits.MAX_COLUMNS:,};",
        f"| Columns in a table of documents | {limits.MAX_RECORD_FIELDS:,} ",
        f"| Depth of a JSON value | {limits.MAX_JSON_DEPTH:,} ",
        f"| Tags in a model | {limits.MAX_TAGS:,} ",
        f"| States induced by `em` | {limits.MAX_STATES:,} ",
        f"| A model's unpacked size | {limits.MAX_MODEL_BYTES // 2**30} GiB ",
    ]
    assert [row for row in rows if row not in PAGE] == []
