"""docs/formats.md says what the code does."""

import re
from pathlib import Path

import pytest

from hmmtag.corpus.reader import read

PAGE = (Path(__file__).parents[2] / "docs/formats.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("format", ["conllu", "columns", "slash", "trees", "jsonl"])
def test_each_example_is_detected_and_read(save, format):
    [sentence] = read(save(re.search(f"(?s)```{format}\n(.*?)```", PAGE)[1]))
    assert sentence.source.format == format
    assert (sentence.words, sentence.tags) == (["Gulls", "land"], ["NOUN", "VERB"])
