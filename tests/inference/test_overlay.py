"""The overlay of a sparse table answers as the table itself does."""

import numpy as np
import pytest

from hmmtag.inference._table import overlay


@pytest.mark.parametrize("size", [1, 2, 63, 64, 65, 200])
@pytest.mark.parametrize("density", [0, 0.02, 0.3, 1])
def test_every_entry_is_found_and_no_other(size, density):
    rng = np.random.default_rng(size)
    table = ((1 + rng.random((size, size))) * (rng.random((size, size)) < density)).astype("f4")
    pairs = np.flatnonzero(table).astype(np.uint32)
    shifts, slots = overlay(pairs, table.ravel()[pairs], size)
    seen = slots[shifts[:, None] + np.arange(size)]
    found = np.where(seen["row"] == np.arange(size)[:, None], seen["value"], 0)
    np.testing.assert_array_equal(found, table)
