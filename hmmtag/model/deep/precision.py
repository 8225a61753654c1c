"""Multiply in 16 bits where that is quicker, but add up the small steps of training in 32."""

from functools import partial
from typing import Any

import torch
from torch import Tensor

LEAST_QUICK_SIZE = 256


def output_layer(network: Any) -> torch.nn.Linear:
    return [module for module in network.modules() if isinstance(module, torch.nn.Linear)][-1]


def has_large_matrices(network: Any) -> bool:
    """Fewer bits are quicker only for those, and only on hardware that multiplies them."""
    return bool(output_layer(network).in_features >= LEAST_QUICK_SIZE)


def cpu_has(instructions: str) -> bool:
    return bool(getattr(torch.cpu, f"_is_{instructions}_supported", bool)())


def gains_by_16_bits(network: Any, device: str) -> bool:
    if not has_large_matrices(network):
        return False
    if device == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    return cpu_has("avx512_bf16")


class WorkingCopies:
    """Stand-ins of 16 bits for the matrices of a network's linear layers, while it is trained.

    Autocast alone would make these and their gradients anew for each batch, which is slow.
    """

    def __init__(self, network: Any, *, enabled: bool) -> None:
        self._exact: dict[str, Tensor] = {}
        self.weights: dict[str, Tensor] = {}  # by name, for `torch.func.functional_call`
        for name, layer in network.named_modules():
            if enabled and type(layer) is torch.nn.Linear:
                exact = layer.weight
                rounded = exact.detach().bfloat16().requires_grad_(exact.requires_grad)
                self.weights[f"{name}.weight"] = rounded
                if exact.requires_grad:
                    self._exact[f"{name}.weight"] = exact
                    hook = partial(_hand_over_gradient, exact, torch.empty_like(exact))
                    rounded.register_post_accumulate_grad_hook(hook)

    def refresh(self) -> None:
        for name, exact in self._exact.items():
            self.weights[name].detach().copy_(exact.detach())


def _hand_over_gradient(exact: Tensor, gradient: Tensor, rounded: Tensor) -> None:
    assert rounded.grad is not None
    exact.grad = gradient.copy_(rounded.grad)
    rounded.grad = None
