"""A table of how tags are printed, so that the compiled path can name them itself."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hmmtag.support.arrays import IntArray
from hmmtag.tags import schemes
from hmmtag.text.tokens import Tokens


class Naming(NamedTuple):
    """A plain tag has the name `names[tag]`.

    An entity tag's name also depends on how it is linked to the tags on either side, as in
    `schemes.links`: it is `names[9 × tag + 3 × link before + link after]`.
    """

    names: list[str]
    links: IntArray | None = None


def tabulate_names(
    tags: list[str], named: Callable[[IntArray, IntArray], Tokens], *, has_spans: bool
) -> Naming:
    """Ask `named`, which takes tag numbers and sentence bounds, about one example of each case."""
    numbers = np.arange(len(tags), dtype=np.int32)
    if not has_spans:
        return Naming(named(numbers, np.array([0, len(tags)], np.int64)).flat())
    links = schemes.links(tags)
    # Where no neighbour has some link, the case cannot occur, and any example will do.
    before = np.stack([(links == link).argmax(0) for link in range(3)], 1)
    after = np.stack([(links == link).argmax(1) for link in range(3)], 1)
    examples = np.empty((len(tags), 3, 3, 3), np.int32)  # [tag, link before, link after, place]
    examples[..., 0] = before[:, :, None]
    examples[..., 1] = numbers[:, None, None]
    examples[..., 2] = after[:, None, :]
    # A tag that is apart from its neighbour is named as at the end of a sentence.
    is_there = np.ones(examples.shape, bool)
    is_there[:, schemes.APART, :, 0] = is_there[:, :, schemes.APART, 2] = False
    lengths = is_there.reshape(-1, 3).sum(1)
    bounds = np.append(0, np.cumsum(lengths)).astype(np.int64)
    printed = named(examples[is_there], bounds).flat()
    middles = bounds[:-1] + is_there[..., 0].ravel()
    return Naming([printed[i] for i in middles.tolist()], links)
