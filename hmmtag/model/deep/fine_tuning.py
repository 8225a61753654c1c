"""Train an encoder and the CRF on top of it together."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
import torch

from hmmtag.errors import ModelError, OptionError
from hmmtag.model.deep.crf_loss import Chain, crf_loss
from hmmtag.model.deep.encoder import Encoder
from hmmtag.model.deep.passages import Passage, batches_of, between, neighbourhoods
from hmmtag.model.deep.pieces import Pieces
from hmmtag.model.deep.precision import WorkingCopies, gains_by_16_bits
from hmmtag.support import progress
from hmmtag.support.arrays import BoolArray, FloatArray, IntArray
from hmmtag.text.text import Text

# AdamW's rates. What is new must move faster than what was pretrained.
ENCODER_RATE = 1e-4
LARGE_ENCODER_RATE = 2e-5  # An encoder of over 12 layers falls apart at the usual rate.
LAYER_RATE = 1e-3
STEP_RATE = 1e-2
WARM_UP = 0.06  # the share of the updates over which the rates rise. Then they fall to 0.
DROPOUT = 0.1  # after the encoder. Dropout inside it takes much time.
PACKED_SHARE = 0.5  # of the sentences are read with their neighbours, so that both ways are learnt.
SMALL_CORPUS = 100_000  # tokens, below which batches are smaller, to make more updates
SMALL_BATCH, LARGE_BATCH = 256, 512  # pieces


def default_epochs(tokens: int, *, entities: bool = False) -> int:
    """Five passes suit 16,000 tokens, and two suit 200,000. Entities are rarer, and need three."""
    return min(max(round(5 * (16_000 / tokens) ** 0.36), 3 if entities else 2), 20)


@contextmanager
def seeded(seed: int, device: str) -> Iterator[None]:
    """Make torch's random numbers depend on the seed, and leave the caller's as they were."""
    if device == "cuda" and not torch.cuda.is_available():
        hint = "leave out --device, or install a build of torch for your GPU."
        raise OptionError("torch finds no CUDA device", hint)
    with torch.random.fork_rng(devices=[torch.cuda.current_device()] if device == "cuda" else []):
        torch.manual_seed(seed % 2**64)
        yield


def fine_tune(
    encoder: Encoder,
    steps: FloatArray,
    legal: BoolArray,
    text: Text,
    gold: IntArray,
    *,
    epochs: int,
    seed: int,
    device: str,
) -> Iterator[FloatArray]:
    """Change the encoder's network in place, and yield the weights of the steps after each pass."""
    pieces = encoder.cut(text.words)
    random = np.random.default_rng(seed)
    passes = [_shuffled_batches(text, pieces, encoder.width, random) for _ in range(epochs)]
    network = encoder.network.to(device)
    _prepare(network, device)
    uses_16_bits = gains_by_16_bits(network, device)
    weights = torch.tensor(steps, dtype=torch.float32, device=device, requires_grad=True)
    is_legal = torch.from_numpy(legal).to(device)
    optimizer = _optimizer(network, weights)
    copies = WorkingCopies(network, enabled=uses_16_bits)
    schedule = _schedule(optimizer, sum(map(len, passes)))
    trained = [tensor for group in optimizer.param_groups for tensor in group["params"]]
    is_boundary = np.zeros(len(gold) + 1, bool)
    is_boundary[text.words.bounds] = True

    with progress.counting("Training", "tokens", epochs * len(gold)) as count_tokens:
        for batches in passes:
            for batch in batches:
                with torch.autocast(device, torch.bfloat16, enabled=uses_16_bits):
                    scores = encoder.scores(pieces, batch, copies.weights)
                tags = np.concatenate([gold[passage.first : passage.last] for passage in batch])
                loss = crf_loss(
                    scores,
                    torch.tensor(tags, dtype=torch.int64, device=device),
                    [chain for passage in batch for chain in _chains(passage, is_boundary)],
                    torch.where(is_legal, weights, -inf),
                )
                if not loss.isfinite():
                    hint = "try another --seed, or another --encoder."
                    raise ModelError("the training broke down: its loss is not a number", hint)
                torch.autograd.backward(loss / len(tags))
                torch.nn.utils.clip_grad_norm_(trained, 1.0, foreach=True)
                optimizer.step()
                optimizer.zero_grad()
                copies.refresh()
                schedule.step()
                count_tokens(len(tags))
            yield weights.detach().cpu().numpy().copy()


def _shuffled_batches(
    text: Text, pieces: Pieces, width: int, random: np.random.Generator
) -> list[list[Passage]]:
    passages: list[Passage] = []
    for bounds in neighbourhoods(text, pieces, width):
        is_packed = random.random() < PACKED_SHARE
        passages += between([bounds[0], bounds[-1]] if is_packed else bounds, pieces, width)
    passages = [passages[i] for i in random.permutation(len(passages))]
    size = SMALL_BATCH if len(text.words.ids) < SMALL_CORPUS else LARGE_BATCH
    batches = batches_of(passages, pieces, size, may_pad=True)
    return [batches[i] for i in random.permutation(len(batches))]


def _chains(passage: Passage, is_boundary: BoolArray) -> Iterator[Chain]:
    inner = passage.first + 1 + np.flatnonzero(is_boundary[passage.first + 1 : passage.last])
    for start, end in pairwise([passage.first, *inner.tolist(), passage.last]):
        yield Chain(end - start, opens=bool(is_boundary[start]), closes=bool(is_boundary[end]))


def _optimizer(network: Any, steps: torch.Tensor) -> torch.optim.Optimizer:
    body = network.requires_grad_(True).base_model
    depth = getattr(network.config, "num_hidden_layers", 0)
    _freeze_lower_part(body, depth)
    pretrained = set(body.parameters())
    groups: list[dict[str, Any]] = [
        {
            "params": [tensor for tensor in body.parameters() if tensor.requires_grad],
            "lr": LARGE_ENCODER_RATE if depth > 12 else ENCODER_RATE,
        },
        {
            "params": [tensor for tensor in network.parameters() if tensor not in pretrained],
            "lr": LAYER_RATE,
        },
        {"params": [steps], "lr": STEP_RATE, "weight_decay": 0.0},
    ]
    return torch.optim.AdamW(groups, fused=True)


def _freeze_lower_part(body: Any, depth: int) -> None:
    """Save time on the embeddings, and on the lowest third of an encoder of over six layers."""
    getattr(body, "embeddings", body.get_input_embeddings()).requires_grad_(False)
    for module in body.modules():
        if isinstance(module, torch.nn.ModuleList) and len(module) == depth > 6:
            module[: depth // 3].requires_grad_(False)


def _prepare(network: Any, device: str) -> None:
    network.eval()
    for module in network.children():
        if isinstance(module, torch.nn.Dropout):
            module.p = DROPOUT
            module.train()
    if device == "cpu":  # There the gradient of fused attention takes several times as long.
        network.set_attn_implementation("eager")


def _schedule(optimizer: torch.optim.Optimizer, updates: int) -> torch.optim.lr_scheduler.LambdaLR:
    rising = WARM_UP * updates

    def share(update: int) -> float:
        return min((update + 1) / rising, (updates - update) / (updates - rising), 1.0)

    return torch.optim.lr_scheduler.LambdaLR(optimizer, share)
