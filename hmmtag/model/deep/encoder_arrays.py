"""An encoder in a model file: its weights as arrays, and its shape and tokeniser as JSON."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import torch
import transformers

from hmmtag.archive import Archive, json_array
from hmmtag.errors import ModelError
from hmmtag.model.deep.encoder import Encoder
from hmmtag.model.deep.passages import Passage
from hmmtag.model.deep.pieces import Cutter, Pieces
from hmmtag.model.deep.pretrained import LEAST_WIDTH, MOST_WINDOW, quietly
from hmmtag.support.arrays import Array

_WEIGHT_RANGE = (-1e5, 1e5)
# With keys that hold these words, a configuration could name code to download and run.
_UNSAFE_WORDS = ("implementation", "auto_map", "quantization", "kernel_config", "_name_or_path")


def encoder_arrays(encoder: Encoder) -> dict[str, Array]:
    arrays = {
        "encoder.config": json_array(_harmless(encoder.network.config.to_dict())),
        "encoder.tokenizer": np.frombuffer(encoder.cutter.description.encode(), np.uint8),
        "encoder.unknown": np.array(encoder.cutter.unknown, np.int64),
        "encoder.respells": np.array(encoder.cutter.respells, np.int64),
        "encoder.window": np.array(encoder.window, np.int64),
    }
    for name, weights in encoder.network.state_dict().items():
        halves = weights.half()
        is_exact = torch.equal(halves.float(), weights.float())
        arrays[f"weights.{name}"] = (halves if is_exact else weights.float()).numpy()
    return arrays


def read_encoder(archive: Archive, tags: int) -> Encoder:
    network = _read_network(archive, tags)
    pieces = network.get_input_embeddings().num_embeddings
    unknown = int(archive.indices("encoder.unknown", "i8", pieces))
    respells = bool(archive.indices("encoder.respells", "i8", 2))
    description = archive.array("encoder.tokenizer", "u1", None).tobytes()
    with _as_damage(archive, "encoder.tokenizer", "is no tokeniser"):
        cutter = Cutter(description.decode(), unknown, respells=respells)
    archive.require(cutter.largest_id < pieces, "encoder.tokenizer", "points outside its table")

    encoder = Encoder(cutter, network, int(archive.numbers("encoder.window", "i8", 1, MOST_WINDOW)))
    positions = getattr(network.config, "max_position_embeddings", None) or MOST_WINDOW
    fits = encoder.width >= LEAST_WIDTH and encoder.window <= positions
    archive.require(fits, "encoder.window", "does not fit the encoder")
    with _as_damage(archive, "encoder.config", "gives an encoder that cannot run"):
        one_word = Pieces(np.array([unknown]), np.array([0, 1]))
        encoder.scores(one_word, [Passage(0, 0, 1, 1)])
    return encoder


def _read_network(archive: Archive, tags: int) -> Any:
    stored = _harmless(archive.json("encoder.config", dict))
    archive.require(isinstance(stored.get("model_type"), str), "encoder.config", "names no encoder")
    if stored["model_type"] not in transformers.CONFIG_MAPPING:
        message = f"this transformers has no encoder of the type {stored['model_type']!r:.60}"
        raise ModelError(message, "upgrade it: pip install --upgrade transformers", archive.path)

    with _as_damage(archive, "encoder.config", "describes no encoder"), quietly():
        archive.require("num_labels" not in stored, "encoder.config", "has a wrong key")
        config = transformers.AutoConfig.for_model(**stored)
        layers = getattr(config, "num_hidden_layers", 0)
        fits = config.num_labels == tags and layers <= len(archive.members)
        archive.require(fits, "encoder.config", "does not fit the model")
        classifier = transformers.MODEL_FOR_TOKEN_CLASSIFICATION_MAPPING[type(config)]
        with torch.device("meta"):  # This takes no memory, whatever sizes the file claims.
            wanted = classifier(config).state_dict()
        weights = {
            name: torch.from_numpy(
                archive.numbers(f"weights.{name}", "f4", *_WEIGHT_RANGE, *tensor.shape)
            )
            for name, tensor in wanted.items()
        }
        network = classifier.from_pretrained(
            None, config=config, state_dict=weights, dtype=torch.float32
        )
    return network.eval().requires_grad_(False)


def _harmless(config: dict[str, Any]) -> dict[str, Any]:
    return {
        key: _harmless(value) if isinstance(value, dict) and key != "label2id" else value
        for key, value in config.items()
        if not any(word in str(key) for word in _UNSAFE_WORDS)
    }


@contextmanager
def _as_damage(archive: Archive, name: str, fault: str) -> Iterator[None]:
    try:
        yield
    except (ModelError, MemoryError):
        raise
    except Exception as error:  # These libraries raise errors of every class, even this one.
        raise archive.damage(name, fault) from error
