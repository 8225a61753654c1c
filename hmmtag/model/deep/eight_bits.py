"""Tag with linear layers of 8 bits, where the processor multiplies those quickly."""

import os
from copy import deepcopy
from typing import Any

import torch
from torch import Tensor

from hmmtag.model.deep.precision import cpu_has, has_large_matrices, output_layer
from hmmtag.support.validation import check_choice

LARGEST_BYTE = 127


def bits_for_tagging(network: Any) -> int:
    if chosen := os.environ.get("HMMTAG_BITS"):
        check_choice("HMMTAG_BITS", chosen, ("8", "32"))
        return int(chosen)
    return 8 if has_large_matrices(network) and cpu_has("vnni") else 32


def in_8_bits(network: Any) -> Any:
    """Return a network that shares this one's weights, with its inner linear layers replaced."""
    # `deepcopy` puts these in place of the objects that have their ids.
    replacements: dict[int, Any] = {id(weights): weights for weights in network.parameters()}
    last = output_layer(network)
    for layer in network.modules():
        if type(layer) is torch.nn.Linear and layer is not last:
            replacements[id(layer)] = ByteLinear(layer)
    return deepcopy(network, replacements)


class ByteLinear(torch.nn.Module):
    """Each row has its own scale and its sums are exact, so no row depends on the others."""

    def __init__(self, layer: torch.nn.Linear) -> None:
        super().__init__()
        self.weight = layer.weight  # Some networks look at its type.
        whole, scales = _as_bytes(layer.weight.detach())
        self.whole, self.scales = whole.T.contiguous(), scales.T
        self.bias = 0.0 if layer.bias is None else layer.bias.detach()

    def forward(self, values: Tensor) -> Tensor:
        whole, scales = _as_bytes(values.flatten(0, -2))
        result = torch._int_mm(whole, self.whole).float()  # noqa: SLF001
        result.mul_(scales).mul_(self.scales).add_(self.bias)
        return result.view(*values.shape[:-1], -1)


def _as_bytes(rows: Tensor) -> tuple[Tensor, Tensor]:
    """Return each row as whole numbers, and the factor that brings it back."""
    peaks = torch.maximum(rows.amax(1, keepdim=True), -rows.amin(1, keepdim=True))
    scales = peaks.clamp_min(1e-12) / LARGEST_BYTE
    return (rows / scales).round_().to(torch.int8), scales
