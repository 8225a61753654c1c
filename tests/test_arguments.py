"""The library explains arguments of the wrong kind."""

import pytest

import hmmtag
from hmmtag import OptionError


@pytest.mark.parametrize(
    "call",
    [
        lambda data: hmmtag.train(data, update="model.npz"),
        lambda data: hmmtag.train(data, alpha=[1, 0.1]),
        lambda data: hmmtag.em([["a"]], init="model.npz"),
        lambda data: hmmtag.evaluate("model.npz", data),
        lambda data: hmmtag.evaluate(data, data, against="model.npz"),
        lambda data: hmmtag.train(data).with_options(beam="inf"),
    ],
)
def test_an_argument_in_the_style_of_the_command_line(call):
    with pytest.raises(OptionError, match="cannot be"):
        call([[("a", "X")]])
