"""An encoder with a linear layer on each word's first piece: words in, scores of tags out."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
import torch

from hmmtag.model.deep.passages import Passage
from hmmtag.model.deep.pieces import MOST_PIECES, Cutter, Pieces
from hmmtag.model.deep.precision import output_layer
from hmmtag.support.arrays import IntArray
from hmmtag.text.tokens import Tokens


class Encoder(NamedTuple):
    cutter: Cutter
    network: Any  # a token classifier of transformers, with a label for each tag
    window: int  # the most pieces that it reads at once

    @property
    def width(self) -> int:
        """The part of the window that is left for words."""
        return self.window - len(self.cutter.opening) - len(self.cutter.closing)

    def cut(self, words: Tokens) -> Pieces:
        return self.cutter.cut(words, min(MOST_PIECES, self.width // 2))

    def with_tags(
        self, tags: Sequence[str], origins: IntArray, penalties: Sequence[float]
    ) -> "Encoder":
        """Return a copy whose tag i scores as this one's tag `origins[i]`, less `penalties[i]`."""
        network = deepcopy(self.network)
        old = output_layer(network)
        rows = torch.tensor(origins, dtype=torch.int64)
        bias = torch.zeros(len(tags)) if old.bias is None else old.bias[rows]
        old.weight = torch.nn.Parameter(old.weight[rows].detach())
        old.bias = torch.nn.Parameter(bias.detach() - torch.tensor(penalties))
        old.out_features = network.num_labels = len(tags)
        network.config.id2label = dict(enumerate(tags))
        network.config.label2id = {tag: number for number, tag in enumerate(tags)}
        return self._replace(network=network)

    def as_saved(self) -> "Encoder":
        """Return a copy with its weights rounded to 16 bits, as a model's file will have them."""
        network = deepcopy(self.network).cpu().eval().requires_grad_(False)
        with suppress(ValueError):  # Not every network has fused attention.
            network.set_attn_implementation("sdpa")
        for weights in network.parameters():
            weights.copy_(weights.half())
        return self._replace(network=network)

    def scores(
        self,
        pieces: Pieces,
        batch: Sequence[Passage],
        stand_ins: Mapping[str, torch.Tensor] | None = None,  # for some of the network's weights
    ) -> torch.Tensor:
        """Return [token, tag] for the tokens that the passages score, one passage after another."""
        opening, closing = self.cutter.opening, self.cutter.closing
        longest = len(opening) + max(passage.size(pieces) for passage in batch) + len(closing)
        padding = getattr(self.network.config, "pad_token_id", None) or 0
        ids = np.full((len(batch), longest), padding, np.int64)
        is_real = np.zeros_like(ids)
        first_pieces = []
        for row, passage in enumerate(batch):
            start, end = pieces.bounds[passage.start], pieces.bounds[passage.end]
            whole = [*opening, *pieces.ids[start:end].tolist(), *closing]
            ids[row, : len(whole)] = whole
            is_real[row, : len(whole)] = 1
            firsts = pieces.bounds[passage.first : passage.last] - start
            first_pieces.append(row * longest + len(opening) + firsts)

        device = self.network.device
        inputs = {
            "input_ids": torch.from_numpy(ids).to(device),
            "attention_mask": torch.from_numpy(is_real).to(device),
            "return_dict": True,
        }
        if stand_ins:
            found = torch.func.functional_call(self.network, dict(stand_ins), kwargs=inputs)
        else:
            found = self.network(**inputs)
        scores: torch.Tensor = found.logits.flatten(0, 1)[np.concatenate(first_pieces)]
        return scores.float()
