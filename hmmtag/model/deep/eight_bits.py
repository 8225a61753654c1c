"""Tag with linear layers of 8 bits, where the processor multiplies those quickly."""

import os
from copy import deepcopy
from typing import Any

import torch
from torch import Tensor

from hmmtag.model.deep.encoder import Encoder
from hmmtag.model.deep.passages import between
from hmmtag.model.deep.precision import cpu_has, has_large_matrices, output_layer
from hmmtag.support.validation import check_choice
from hmmtag.text.tokens import Tokens

LARGEST_BYTE = 127
_TINY = 1e-12
_SAMPLE = (
    "On Monday , Maria Lopez of the World Bank flew from Oslo to New York , "
    "where she did not sell 3.5 million shares ."
)


def bits_for_tagging(network: Any) -> int:
    if chosen := os.environ.get("HMMTAG_BITS"):
        check_choice("HMMTAG_BITS", chosen, ("8", "32"))
        return int(chosen)
    return 8 if has_large_matrices(network) and cpu_has("vnni") else 32


def in_8_bits(encoder: Encoder) -> Encoder:
    """Return an encoder that shares this one's weights, with its inner linear layers replaced."""
    shared = {id(weights): weights for weights in encoder.network.parameters()}
    quick = encoder._replace(network=deepcopy(encoder.network, shared))
    inputs = _inputs_for_sample(quick)
    last = output_layer(quick.network)
    for parent in list(quick.network.modules()):
        for name, layer in list(parent.named_children()):
            if layer in inputs and layer is not last:
                setattr(parent, name, ByteLinear(layer, inputs[layer]))
    return quick


def _inputs_for_sample(encoder: Encoder) -> dict[torch.nn.Linear, Tensor]:
    """Return the rows that each linear layer is given when the encoder reads one sentence."""
    inputs = {}

    def record(layer: torch.nn.Linear, arguments: tuple[Tensor, ...]) -> None:
        inputs[layer] = arguments[0].flatten(0, -2)

    layers = [layer for layer in encoder.network.modules() if type(layer) is torch.nn.Linear]
    hooks = [layer.register_forward_pre_hook(record) for layer in layers]
    words = Tokens.from_lines(_SAMPLE)
    pieces = encoder.cut(words)
    with torch.no_grad():
        encoder.scores(pieces, list(between(words.bounds.tolist(), pieces, encoder.width)))
    for hook in hooks:
        hook.remove()
    return inputs


class ByteLinear(torch.nn.Module):
    """Each row has its own scale and its sums are exact, so no row depends on the others.

    A few of an encoder's inputs are always large, and would leave the rest few bits. So those are
    divided by a factor, and their weights multiplied by it, as in SmoothQuant (Xiao et al. 2023).
    """

    def __init__(self, layer: torch.nn.Linear, usual_rows: Tensor) -> None:
        super().__init__()
        self.weight = layer.weight  # Some networks look at its type.
        weights = layer.weight.detach()
        self.factors = (_column_sizes(usual_rows) / _column_sizes(weights)).sqrt()
        whole, scales = _as_bytes(weights * self.factors)
        self.whole, self.scales = whole.T.contiguous(), scales.T
        self.bias = 0.0 if layer.bias is None else layer.bias.detach()

    def forward(self, values: Tensor) -> Tensor:
        whole, scales = _as_bytes(values.flatten(0, -2) / self.factors)
        result = torch._int_mm(whole, self.whole).float()  # noqa: SLF001
        result.mul_(scales).mul_(self.scales).add_(self.bias)
        return result.view(*values.shape[:-1], -1)


def _column_sizes(rows: Tensor) -> Tensor:
    """Only the large columns stand out, since one that is small here may not always be."""
    sizes = rows.square().mean(0).sqrt()
    return sizes.clamp_min(max(float(sizes.median()), _TINY))


def _as_bytes(rows: Tensor) -> tuple[Tensor, Tensor]:
    """Use up `rows`. Return each as whole numbers, and the scale that brings it back."""
    peaks = torch.maximum(rows.amax(1, keepdim=True), -rows.amin(1, keepdim=True))
    scales = peaks.clamp_min(_TINY) / LARGEST_BYTE
    return rows.div_(scales).round_().to(torch.int8), scales
