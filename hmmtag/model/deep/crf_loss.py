"""The loss of a first-order CRF, in a form that torch can differentiate."""

from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn.utils.rnn import pad_sequence


class Chain(NamedTuple):
    """A sentence, or a part of one that is too long to be read at once."""

    length: int
    opens: bool = True  # whether the sentence starts here
    closes: bool = True


def crf_loss(scores: Tensor, gold: Tensor, chains: Sequence[Chain], steps: Tensor) -> Tensor:
    """Return the sum of -log P(gold tags | words) over chains whose tokens follow one another.

    `scores` is [token, tag]. `steps` is [tag before, tag], with the sentence's boundary last,
    and -inf where a step is forbidden.
    """
    scores, steps = scores.double(), steps.double()
    lengths = [chain.length for chain in chains]
    sizes = torch.tensor(lengths, device=scores.device)
    opens = torch.tensor([chain.opens for chain in chains], device=scores.device)
    closes = torch.tensor([chain.closes for chain in chains], device=scores.device)
    starts = torch.where(opens[:, None], steps[-1, :-1], 0.0)  # [chain, tag]
    ends = torch.where(closes[:, None], steps[:-1, -1], 0.0)

    lasts = sizes.cumsum(0) - 1
    firsts = lasts - sizes + 1
    goes_on = torch.ones_like(gold, dtype=torch.bool)
    goes_on[lasts] = False
    gold_score = (
        scores.gather(1, gold[:, None]).sum()
        + steps[gold, gold.roll(-1)][goes_on].sum()
        + starts.gather(1, gold[firsts, None]).sum()
        + ends.gather(1, gold[lasts, None]).sum()
    )

    # The forward algorithm, on probabilities that are scaled to sum to 1 at each token:
    #     forward[t, tag] = Σ forward[t - 1, before] · exp(steps[before, tag] + scores[t, tag])
    peaks = scores.detach().amax(1, keepdim=True)
    emissions = pad_sequence(list((scores - peaks).exp().split(lengths)), padding_value=1.0)
    moves = steps[:-1, :-1].exp()
    log_total = peaks.sum()
    forward = starts.exp()
    for position, emission in enumerate(emissions):
        moved = (forward @ moves if position else forward) * emission
        forward = torch.where((position < sizes)[:, None], moved, forward)
        scale = forward.sum(1, keepdim=True)
        forward = forward / scale
        log_total = log_total + scale.log().sum()
    log_total = log_total + (forward * ends.exp()).sum(1).log().sum()
    return log_total - gold_score
