"""Linear layers of 8 and 16 bits, for tagging. A row's result does not depend on the other rows."""

from copy import deepcopy
from typing import Any

import torch
from torch import Tensor

from hmmtag.model.deep.precision import output_layer

BLOCK_ROWS = 128
LARGEST_BYTE = 127


def with_quick_layers(network: Any, bits: int) -> Any:
    """Return a network that shares all this one's weights, except those of its linear layers."""
    # `deepcopy` puts these in place of the objects that have their ids.
    replacements: dict[int, Any] = {id(weights): weights for weights in network.parameters()}
    last = output_layer(network)
    for layer in network.modules():
        if layer is last:
            replacements[id(layer)] = BlockLinear(last, torch.float32)
        elif type(layer) is torch.nn.Linear:
            quick = ByteLinear(layer) if bits == 8 else BlockLinear(layer, torch.bfloat16)
            replacements[id(layer)] = quick
    return deepcopy(network, replacements)


class BlockLinear(torch.nn.Module):
    """Always multiplies the same number of rows at once.

    The order of a product's sums depends on its shape. With 16 bits that is enough to change a tag.
    """

    def __init__(self, layer: torch.nn.Linear, precision: torch.dtype) -> None:
        super().__init__()
        self.weight = layer.weight.detach().to(precision).T.contiguous().T
        self.bias = _bias_of(layer).to(precision)

    def forward(self, values: Tensor) -> Tensor:
        rows = values.flatten(0, -2)
        padded = self.weight.new_empty(len(rows) + -len(rows) % BLOCK_ROWS, rows.shape[1])
        padded[: len(rows)] = rows
        padded[len(rows) :] = 0
        result = self.weight.new_empty(len(padded), len(self.bias))
        for block, out in zip(padded.split(BLOCK_ROWS), result.split(BLOCK_ROWS), strict=True):
            torch.addmm(self.bias, block, self.weight.T, out=out)
        return result[: len(rows)].view(*values.shape[:-1], -1)


class ByteLinear(torch.nn.Module):
    """Multiplies whole numbers of 8 bits, whose sums are exact in any order."""

    def __init__(self, layer: torch.nn.Linear) -> None:
        super().__init__()
        self.weight = layer.weight  # Some networks look at its type.
        whole, scales = _as_bytes(layer.weight.detach())
        self.whole, self.scales = whole.T.contiguous(), scales.T
        self.bias = _bias_of(layer)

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


def _bias_of(layer: torch.nn.Linear) -> Tensor:
    return torch.zeros(layer.out_features) if layer.bias is None else layer.bias.detach()
