import json
import warnings

import pytest

import hmmtag
from hmmtag.tags.schemes import find_spans
from hmmtag.text.tokens import Tokens


@pytest.fixture
def marked():
    """Read annotated text. Return the text and type of each span, and all the warnings."""

    def marked(source, **options):
        with warnings.catch_warnings(record=True) as warned:
            warnings.simplefilter("always")
            sentences = list(hmmtag.read(source, **options))
        spans = []
        for sentence in sentences:
            text, _, _, _, starts, ends = sentence.passage
            for first, end, type_ in find_spans(Tokens.from_lists([sentence.tags])):
                spans.append((text[starts[first] : ends[end - 1]], type_))
        return spans, "\n".join(str(warning.message) for warning in warned)

    return marked


@pytest.fixture
def save_lines(save):
    return lambda *records: save("".join(json.dumps(record) + "\n" for record in records))
