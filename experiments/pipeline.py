"""The ready-made model in transformers' own `pipeline`, to compare `hf:` with."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from experiments.deep_models import READY_MADE


def open_pipeline() -> Any:
    import transformers

    from hmmtag.model.deep.pretrained import quietly

    with quietly():
        return transformers.pipeline("token-classification", READY_MADE, device="cpu")


def tag_with(
    pipeline: Any, sentences: Sequence[Sequence[str]], *, batch_size: int
) -> list[list[tuple[str, str]]]:
    """Give each word the label of its first piece, which is the one that the model learnt."""
    found = pipeline([" ".join(words) for words in sentences], batch_size=batch_size)
    tagged = []
    for words, pieces in zip(sentences, found, strict=True):
        labels = {piece["start"]: piece["entity"] for piece in pieces}
        starts = accumulate((len(word) + 1 for word in words), initial=0)
        tagged.append(
            [(word, labels.get(at, "O")) for word, at in zip(words, starts, strict=False)]
        )
    return tagged
