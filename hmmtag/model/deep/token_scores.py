"""Run an encoder over a text, so that a passage's scores do not depend on the rest of its batch."""

from functools import cached_property
from threading import local

import numpy as np
import torch

from hmmtag.model.deep.eight_bits import bits_for_tagging, in_8_bits
from hmmtag.model.deep.encoder import Encoder
from hmmtag.model.deep.passages import Passage, batches_of, between, with_neighbours
from hmmtag.model.deep.pieces import Pieces
from hmmtag.support.arrays import FloatArray
from hmmtag.text.text import Text

BATCH_PIECES = 512
MARGIN = 32  # pieces that are read on each side of a sentence's neighbours


class TokenScorer:
    """Threads may share it."""

    def __init__(self, encoder: Encoder, bits: int | None = None) -> None:
        self._encoder = encoder
        self._bits = bits or bits_for_tagging(encoder.network)
        # Confidences and n-best lists ask again for the text that has just been tagged.
        self._last = local()

    def scores(self, text: Text, *, sees_neighbours: bool) -> FloatArray:
        """Return float32 [token, tag], which the caller must not change."""
        pieces, width = self._encoder.cut(text.words), self._encoder.width
        if sees_neighbours:
            passages = list(with_neighbours(text, pieces, width, MARGIN))
        else:
            passages = list(between(text.words.bounds.tolist(), pieces, width))
        question = (pieces.ids.tobytes(), pieces.bounds.tobytes(), passages)
        if getattr(self._last, "question", None) != question:
            self._last.scores = self._run(pieces, passages)
            self._last.question = question
        scores: FloatArray = self._last.scores
        return scores

    def _run(self, pieces: Pieces, passages: list[Passage]) -> FloatArray:
        encoder = self._quick_encoder
        scores = np.empty((len(pieces.bounds) - 1, encoder.network.config.num_labels), np.float32)
        with torch.inference_mode():
            # Padding would change the rounding, so a batch holds passages of one length.
            for batch in batches_of(passages, pieces, BATCH_PIECES, may_pad=False):
                tokens = np.concatenate([np.arange(part.first, part.last) for part in batch])
                scores[tokens] = encoder.scores(pieces, batch).numpy()
        return scores

    @cached_property
    def _quick_encoder(self) -> Encoder:
        return in_8_bits(self._encoder) if self._bits == 8 else self._encoder
