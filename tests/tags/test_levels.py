import pytest

from hmmtag.errors import OptionError
from hmmtag.tags.levels import cut_levels
from hmmtag.text.tokens import Tokens

TAGS = Tokens.from_lists([["V__VM__VF", "V__VAUX", "PSP"], [], ["N_NN_X", "_", "A_B__C"]])


@pytest.mark.parametrize(
    ("level", "expected"),
    [
        (1, [["V", "V", "PSP"], [], ["N", "_", "A_B"]]),
        (2, [["V__VM", "V__VAUX", "PSP"], [], ["N_NN", "_", "A_B__C"]]),
        (9, TAGS.to_lists()),
    ],
)
def test_first_levels_are_kept(level, expected):
    assert cut_levels(TAGS, level).to_lists() == expected


def test_tags_that_become_equal_share_a_number():
    assert cut_levels(TAGS, 1).ids[:2].tolist() == [0, 0]


def test_level_zero_is_refused():
    with pytest.raises(OptionError, match="1 or more"):
        cut_levels(TAGS, 0)
