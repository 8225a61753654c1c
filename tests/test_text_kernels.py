"""The compiled scans of text agree with regular expressions."""

import re

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from hmmtag.text import _tokens
from hmmtag.text.tokens import Tokens

seeded = settings(derandomize=True, deadline=None, database=None)
texts = st.text("\r\n \t\x1f\xa0aé中😀")  # of one, two and four bytes a character


@seeded
@given(texts)
def test_line_ends(text):
    assert _tokens.with_line_feeds(text) == re.sub(r"\r{0,2}\n|\r", "\n", text)


@seeded
@given(texts)
def test_lines_and_offsets(text):
    text += "\n"
    bounds = _tokens.line_starts(text)
    assert bounds.tolist() == [0, *(match.end() for match in re.finditer("\n", text))]
    matches = [m for line in text.split("\n") for m in re.finditer(r"\S+", line, re.ASCII)]
    assert Tokens.from_lines(text).flat() == [match[0] for match in matches]
    spans = np.transpose(_tokens.offsets(text, bounds)).tolist()
    assert spans == [list(match.span()) for match in matches]
