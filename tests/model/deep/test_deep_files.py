"""One file holds a whole deep model, and a damaged one is refused."""

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
from specimens import NEW_TEXT, POS, saved_bytes

import hmmtag

# Fails the process if anything opens a socket.
OFFLINE = """
import json, os, sys
sys.addaudithook(lambda event, _: event in ("socket.connect", "socket.getaddrinfo") and os._exit(9))
import hmmtag
print(json.dumps(hmmtag.load(sys.argv[1]).nbest(sys.argv[2:], 3)))
"""


@pytest.fixture
def arrays(deep_pos, tmp_path):
    deep_pos.save(tmp_path / "sound.npz")
    with np.load(tmp_path / "sound.npz") as archive:
        return dict(archive)


def load_changed(arrays, folder, changes):
    changed = {name: array for name, array in (arrays | changes).items() if array is not None}
    np.savez(folder / "changed.npz", **changed)
    return hmmtag.load(folder / "changed.npz")


def config_with(arrays, **changes):
    config = json.loads(arrays["encoder.config"].tobytes()) | changes
    return {"encoder.config": np.frombuffer(json.dumps(config).encode(), np.uint8)}


@pytest.mark.slow
def test_it_tags_the_same_with_no_encoder_no_cache_and_no_network(encoder, tmp_path):
    folder = shutil.copytree(encoder, tmp_path / "encoder")
    tagger = hmmtag.train(POS, kind="deep", encoder=folder, epochs=1)
    tagger.save(tmp_path / "model.npz")
    shutil.rmtree(folder)
    cache = tmp_path / "cache"
    done = subprocess.run(
        [sys.executable, "-c", OFFLINE, tmp_path / "model.npz", *NEW_TEXT[0]],
        env=os.environ | {"HF_HOME": str(cache), "HF_HUB_CACHE": str(cache)},
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout) == [list(entry) for entry in tagger.nbest(NEW_TEXT[0], 3)]
    assert not done.stderr and not cache.exists()


def test_saving_again_gives_the_same_bytes(deep_ner, tmp_path):
    saved = saved_bytes(deep_ner, tmp_path)
    assert saved_bytes(hmmtag.load(tmp_path / "bytes.npz"), tmp_path) == saved


def test_any_array_that_is_missing_or_misshapen_is_named(arrays, tmp_path):
    names = [name for name in arrays if name.startswith(("encoder.", "weights.class", "steps"))]
    for name in names:
        faults = [None, arrays[name][None], np.array([{}], object)]
        if arrays[name].dtype.kind == "f":
            faults.append(np.full_like(arrays[name], np.nan))
        else:
            faults.append(np.full(arrays[name].shape, 10**6, np.int32))
        for fault in faults:
            with pytest.raises(hmmtag.ModelError, match=f'damaged: "{name}"'):
                load_changed(arrays, tmp_path, {name: fault})


@pytest.mark.parametrize(
    "change",
    [
        {"hidden_size": 10**9},
        {"num_hidden_layers": 10**9},
        {"num_attention_heads": 0},
        {"hidden_act": "nothing"},
        {"id2label": {"0": "A"}},
        {"model_type": None},
        {"model_type": "of-the-future"},
    ],
)
def test_a_configuration_that_does_not_fit(arrays, tmp_path, change):
    with pytest.raises(hmmtag.ModelError, match=r"damaged|upgrade"):
        load_changed(arrays, tmp_path, config_with(arrays, **change))


def test_code_that_a_configuration_names_is_left_out(arrays, deep_pos, tmp_path):
    code = {"auto_map": {"AutoModel": "own.Model"}, "attn_implementation": "own_kernel"}
    tagger = load_changed(arrays, tmp_path, config_with(arrays, **code))
    assert saved_bytes(tagger, tmp_path) == saved_bytes(deep_pos, tmp_path)
