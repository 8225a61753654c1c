"""How a text is cut into pieces, and into what the encoder reads at once."""

import numpy as np
import pytest

from hmmtag.model.deep.passages import batches_of, between, with_neighbours
from hmmtag.model.deep.pieces import Pieces
from hmmtag.tagger import model_of
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens


def random_text(random, width):
    lengths = random.choice([0, 1, 3, 10, 200], 12)
    text = Text.from_lists([["w"] * length for length in lengths])
    bounds = np.cumsum([0, *random.integers(1, min(width // 2, 6) + 1, lengths.sum())])
    starts = np.unique(random.choice(text.words.bounds, 3))
    return text._replace(document_starts=starts), Pieces(np.zeros(bounds[-1], np.int64), bounds)


@pytest.mark.parametrize("seed", range(30))
def test_each_token_is_scored_once_from_within_its_sentence_or_document(seed):
    random = np.random.default_rng(seed)
    width = int(random.choice([2, 9, 46, 510]))
    text, pieces = random_text(random, width)
    for passages, limits in [
        (between(text.words.bounds.tolist(), pieces, width), text.words.bounds),
        (with_neighbours(text, pieces, width, 32), text.document_starts),
    ]:
        batches = batches_of(list(passages), pieces, 100, may_pad=False)
        passages = [passage for batch in batches for passage in batch]
        scored = [token for each in passages for token in range(each.first, each.last)]
        assert sorted(scored) == list(range(len(text.words.ids)))
        for passage in passages:
            assert passage.start <= passage.first < passage.last <= passage.end
            assert passage.size(pieces) <= width
            assert not ((passage.start < limits) & (limits < passage.end)).any()


def test_the_windows_of_a_long_sentence_overlap():
    pieces = Pieces(np.zeros(100, np.int64), np.arange(101))
    first, second, *_ = between([0, 100], pieces, 40)
    assert second.start < second.first == first.last < first.end


def test_every_word_has_a_piece_and_none_has_too_many(deep_pos):
    encoder = model_of(deep_pos).encoder
    words = ["\u200b", "\x00", "\ud800", "[SEP]", "x" * 90, "-LRB-", "("]
    ids, bounds = encoder.cut(Tokens.from_lists([words]))
    assert np.diff(bounds).min() == 1 and np.diff(bounds).max() == encoder.width // 2
    assert encoder.cutter.closing[0] not in ids
    assert ids[bounds[-3] : bounds[-2]].tolist() == ids[bounds[-2] :].tolist()
