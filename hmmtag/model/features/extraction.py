"""The window features of some sentences, as arrays. `_window.pyx` says what the features are."""

from typing import NamedTuple

from hmmtag.model.features import _window
from hmmtag.model.features._spelling import FeatureTables
from hmmtag.support.arrays import IntArray
from hmmtag.text.tokens import Tokens

PLACES = _window.N_PLACES
REACH = PLACES // 2


class Extracted(NamedTuple):
    """Row `PLACES × type + place` holds the features that a word type gives at a place.

    After the last type comes one more, which stands outside the sentence.
    """

    bounds: IntArray  # int64, of the rows
    hashes: IntArray  # uint32
    labels: IntArray  # int32: what each feature says, for `names.py`
    pairs: IntArray  # uint32 [tokens, pairs]: the features that join several words


def extract(words: Tokens, tables: FeatureTables) -> Extracted:
    return Extracted(*_window.extract(list(words.types), words.ids, words.bounds, tables))
