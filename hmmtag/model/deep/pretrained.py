"""Open an encoder from the Hugging Face Hub or a folder. Nothing else here reaches the network."""

import errno
import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import torch
import transformers

from hmmtag.errors import ModelError
from hmmtag.model.deep.encoder import Encoder
from hmmtag.model.deep.pieces import Cutter
from hmmtag.support import progress
from hmmtag.support.limits import MAX_MODEL_BYTES

MOST_WINDOW = 512  # pieces. Attention takes time by the square of this.
LEAST_WIDTH = 2
_HUB_NAME = re.compile(r"\w[\w.-]*(/\w[\w.-]*)?")
_WHAT_TO_GIVE = "give the name of a model on huggingface.co, or a folder that holds one."


def open_encoder(name: str, tags: list[str]) -> Encoder:
    """Return a pretrained encoder under a new layer that scores these tags."""
    with _opening(name):
        config = transformers.AutoConfig.from_pretrained(name, trust_remote_code=False)
        config.id2label = dict(enumerate(tags))
        config.label2id = {tag: number for number, tag in enumerate(tags)}
        encoder, _ = _open(name, config, respells=True)
    if 2 * encoder.network.num_parameters() > MAX_MODEL_BYTES:
        message = f"the model would be over the limit of {MAX_MODEL_BYTES:,} bytes"
        raise ModelError(message, "choose an --encoder of under a billion weights.", name)
    return encoder


def open_classifier(name: str) -> Encoder:
    """Return a token classifier that someone has trained already."""
    hint = "name a model for token classification, or train this one: --kind deep --encoder NAME."
    untrained = ModelError("this model has not learnt to tag words", hint, name)
    with _opening(name):
        config = transformers.AutoConfig.from_pretrained(name, trust_remote_code=False)
        uses = config.architectures or []
        if uses and not any(use.endswith("ForTokenClassification") for use in uses):
            raise untrained
        encoder, is_whole = _open(name, config, respells=False)
    if not is_whole:
        raise untrained
    return encoder


def _open(name: str, config: Any, *, respells: bool) -> tuple[Encoder, bool]:
    """Also say whether the last layer had weights to read."""
    tokenizer = transformers.AutoTokenizer.from_pretrained(name, trust_remote_code=False)
    # For a folder without a tokeniser, transformers makes up one that has only special pieces.
    is_made_up = len(tokenizer) <= len(tokenizer.all_special_ids)
    if is_made_up or not hasattr(tokenizer, "backend_tokenizer"):
        message = "this model has no tokenizer.json, nor files to make one"
        raise ModelError(message, _WHAT_TO_GIVE, name)
    network, report = transformers.AutoModelForTokenClassification.from_pretrained(
        name,
        config=config,
        dtype=torch.float32,
        trust_remote_code=False,
        ignore_mismatched_sizes=True,  # It may have had other tags.
        output_loading_info=True,
    )
    unread = [*report["missing_keys"], *(key for key, *_ in report["mismatched_keys"])]
    if lacking := sorted(key for key in unread if key.startswith(f"{network.base_model_prefix}.")):
        raise ModelError(f"the encoder's files lack the weights {lacking[0]}", _WHAT_TO_GIVE, name)

    cutter = Cutter(
        tokenizer.backend_tokenizer.to_str(), tokenizer.unk_token_id or 0, respells=respells
    )
    window = min(MOST_WINDOW, tokenizer.model_max_length, _positions(network))
    encoder = Encoder(cutter, network.eval().requires_grad_(False), int(window))
    if (
        cutter.largest_id >= network.get_input_embeddings().num_embeddings
        or encoder.width < LEAST_WIDTH
    ):
        raise ModelError("the tokeniser does not fit the encoder", _WHAT_TO_GIVE, name)
    return encoder, not unread


def _positions(network: Any) -> int:
    positions = getattr(network.config, "max_position_embeddings", None) or MOST_WINDOW
    # RoBERTa and its kin number their positions from just after the padding piece's id.
    padding = getattr(getattr(network.base_model, "embeddings", None), "padding_idx", None)
    return int(positions if padding is None else positions - padding - 1)


@contextmanager
def _opening(name: str) -> Iterator[None]:
    if not os.path.isdir(name) and (os.path.exists(name) or not _HUB_NAME.fullmatch(name)):
        raise ModelError("there is no such folder", _WHAT_TO_GIVE, name)
    if os.path.isdir(name) and not os.path.isfile(os.path.join(name, "config.json")):
        raise ModelError("this folder has no config.json", _WHAT_TO_GIVE, name)
    try:
        with progress.working(f"Opening {name}"), quietly():
            yield
    except (ModelError, MemoryError):
        raise
    except Exception as error:  # These libraries raise errors of every class, even this one.
        raise _explained(error, name) from error


def _explained(error: BaseException, name: str) -> ModelError:
    causes = [error]
    while (cause := causes[-1].__cause__ or causes[-1].__context__) and cause not in causes:
        causes.append(cause)
    numbers = {getattr(cause, "errno", None) for cause in causes}
    statuses = {getattr(getattr(cause, "response", None), "status_code", None) for cause in causes}
    classes = {type(cause).__name__ for cause in causes}
    if numbers & {errno.ENOSPC, errno.EDQUOT} or "No space left" in str(error):
        hint = "free some space, or set HF_HOME to a folder on another disk."
        return ModelError("the disk is too full to download this model", hint, name)
    if statuses & {401, 403, 404}:
        hint = "check its name, or the folder's. For a private model, run: hf auth login"
        return ModelError(
            "there is no such folder, and no such model on huggingface.co", hint, name
        )
    if "LocalEntryNotFoundError" in classes or any("Connect" in each for each in classes):
        hint = "check the network and HF_HUB_OFFLINE, or give a folder that holds the model."
        return ModelError("cannot reach huggingface.co to download this model", hint, name)
    reason = str(error).strip().partition("\n")[0] or type(error).__name__
    return ModelError(f"cannot open this model: {reason:.300}", _WHAT_TO_GIVE, name)


@contextmanager
def quietly() -> Iterator[None]:
    """Keep back the libraries' bars and reports, such as that a new layer has yet to be trained."""
    bars: Any = transformers.utils.logging
    had_bars = bars.is_progress_bar_enabled()
    loggers = [logging.getLogger(name) for name in ("transformers", "huggingface_hub")]
    levels = [logger.level for logger in loggers]
    bars.disable_progress_bar()
    for logger in loggers:
        logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)
        if had_bars:
            bars.enable_progress_bar()
