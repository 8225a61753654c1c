"""A file that is not a sound model is refused, or does no harm."""

import contextlib
import json
import pickle
import zipfile

import numpy as np
import pytest
from specimens import CONDITIONAL, NER, POS, saved_bytes, specimen, text_for

import hmmtag
from hmmtag.model.hmm import language


def arrays_of(name, folder):
    specimen(name).save(folder / "sound.npz")
    with np.load(folder / "sound.npz") as archive:
        return dict(archive)


def refusal(path):
    with pytest.raises(hmmtag.ModelError) as caught:
        hmmtag.load(path)
    assert caught.value.path == str(path) and caught.value.hint
    return caught.value.message


def test_files_that_are_no_model(tmp_path):
    path = tmp_path / "model.npz"
    assert "cannot read" in refusal(path)
    assert "cannot read" in refusal(tmp_path)
    for content, message in [
        (b"", "empty"),
        (b"a/X\n", "not a model"),
        (pickle.dumps({}), "pickle"),
    ]:
        path.write_bytes(content)
        assert message in refusal(path)
    np.savez(path, weights=np.zeros(3))
    assert "not an hmmtag model" in refusal(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("notes.txt", "hello")
    assert "not an hmmtag model" in refusal(path)


def test_pickled_arrays_and_newer_formats(tmp_path):
    arrays, path = arrays_of("bigram", tmp_path), tmp_path / "model.npz"
    np.savez(path, **arrays | {"tags": np.array([{}], object)})
    assert "pickled" in refusal(path)
    np.savez(path, **arrays | {"format_version": arrays["format_version"] + 1})
    assert "newer" in refusal(path)


def test_a_truncated_model(tmp_path):
    data = saved_bytes(specimen("lexicalized"), tmp_path)
    for size in [*range(2, len(data), len(data) // 50), len(data) - 1]:
        (tmp_path / "cut.npz").write_bytes(data[:size])
        assert "truncated" in refusal(tmp_path / "cut.npz")


@pytest.mark.slow
def test_a_changed_byte_is_refused_or_changes_nothing(tmp_path):
    data, refused = saved_bytes(specimen("bigram"), tmp_path), 0
    directory = range(data.index(b"PK\1\2"), len(data), 3)  # No checksum covers it.
    for at in [*range(0, len(data), len(data) // 300), *directory]:
        (tmp_path / "bad.npz").write_bytes(data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :])
        try:
            assert saved_bytes(hmmtag.load(tmp_path / "bad.npz"), tmp_path) == data
        except hmmtag.ModelError:
            refused += 1
    assert refused > 200


def damaged(array, rng):
    """Yield each name of a fault with the faulty array, or None for its absence."""

    def with_one(value, dtype):
        copy = array.astype(dtype, order="C")
        copy.reshape(-1)[rng.integers(array.size)] = value
        return copy

    is_float = array.dtype.kind == "f"
    yield "dropped", None
    yield "other type", np.ones(array.shape, np.int32 if is_float else np.float32)
    yield "text", np.full(array.shape, "x")
    yield "one more axis", array[None]
    for axis in range(array.ndim):
        yield f"empty on axis {axis}", array.take([], axis)
        yield f"doubled on axis {axis}", np.concatenate([array, array], axis)
        yield f"shorter on axis {axis}", array.take(range(array.shape[axis] - 1), axis)
    if not array.size:
        return
    yield "zeros", np.zeros_like(array)
    yield "shuffled", rng.permutation(array.ravel()).reshape(array.shape)
    if is_float:
        for value in np.nan, np.inf, -np.inf, -1, 0, 900, 1e14:
            yield f"one {value}", with_one(value, np.float32)
        yield "all -inf", np.full_like(array, -np.inf)
        yield "random", (rng.random(array.shape) * 5).astype(array.dtype)
    else:
        for value in -1, int(array.max()) + 1, 2**16 - 1:
            yield f"one {value}", with_one(value, np.result_type(array, np.min_scalar_type(value)))
        yield "one changed", with_one(array.min(), array.dtype)
        yield "random", rng.integers(array.min(), array.max(), array.shape, array.dtype, True)


def use(path, name, folder):
    """Do all that can be done with a model. Return whether it loaded."""
    try:
        tagger = hmmtag.load(path)
    except hmmtag.ModelError:
        return False
    words = [*text_for(name)[0][:4], "Zorbing"]
    for action in [
        lambda: tagger.tag_sents([words, words[:1], words[:-1]]),
        lambda: tagger.with_options(decoder="posterior").confidence(words),
        lambda: tagger.nbest(words[:-1], 3),
        lambda: tagger.with_options(lexicon={words[0]: tagger.tags[:2]}).tag(words),
        lambda: tagger.annotate(" ".join(words), confidence=True),
        lambda: tagger.score(words),
        lambda: tagger.next_words(words[:2], 3),
        lambda: tagger.trellis(words),
        lambda: tagger.sample(1, seed=0),
        lambda: tagger.inspect(),
        lambda: tagger.inspect(words[0]),
        lambda: tagger.save(folder / "again.npz"),
        lambda: hmmtag.train((NER if name == "entities" else POS)[:1], update=tagger),
    ]:
        with contextlib.suppress(hmmtag.HmmtagError):
            action()
    return True


@pytest.fixture
def attempt(tmp_path, monkeypatch):
    monkeypatch.setattr(language, "MAX_SAMPLE_LENGTH", 200)

    def attempt(name, variants):
        faults, loaded = [], []
        for label, arrays in variants:
            np.savez(tmp_path / "bad.npz", **{k: v for k, v in arrays.items() if v is not None})
            try:
                loaded.append(use(tmp_path / "bad.npz", name, tmp_path))
            except Exception as error:
                faults.append(f"{label}: {error!r}")
        assert not faults, "\n".join(faults)
        assert any(loaded) and not all(loaded)

    return attempt


KINDS = [
    "bigram",
    "trigram-none",
    "entities",
    "induced",
    "handwritten",
    "arcs",
    "hybrid-updated",
    "crf",
    "memm-entities",
    "word",
    "phrase",
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", KINDS)
@pytest.mark.slow
def test_any_one_array_damaged(name, attempt, tmp_path):
    arrays, rng = arrays_of(name, tmp_path), np.random.default_rng(0)
    faults = ((key, *fault) for key, array in arrays.items() for fault in damaged(array, rng))
    attempt(name, ((f"{key}, {label}", arrays | {key: bad}) for key, label, bad in faults))


SETTINGS = {
    "kind": [
        "bigram",
        "trigram",
        "lexicalized",
        "word",
        "phrase",
        "induced",
        "handwritten",
        *CONDITIONAL,
    ],
    "boundary": ["stop", "final", "none"],
    "unknown": ["spelling", "uniform"],
    "scheme": ["iob1", "bioes"],
    "arcs": [True, False],
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", KINDS)
@pytest.mark.slow
def test_any_one_setting_or_list_of_names_changed(name, attempt, tmp_path):
    arrays = arrays_of(name, tmp_path)
    settings = json.loads(arrays["settings"].tobytes())
    changes = [
        ("settings", settings | {key: value})
        for key in settings
        for value in [*SETTINGS.get(key, ()), None, 0.0, "x", [1], {"a": 1}]
    ]
    for key in arrays.keys() & {"tags", "counts.tags", "window.tag_names", "window.heaviest"}:
        first, *rest = json.loads(arrays[key].tobytes())
        changes += [(key, [new, *rest]) for new in ("", "A", "B-A", "\ud800", 1, rest[0])]
        changes += [(key, rest), (key, [first, *rest, "z"]), (key, [*rest, first])]
    attempt(
        name,
        (
            (f"{key}, {value}", arrays | {key: np.frombuffer(json.dumps(value).encode(), np.uint8)})
            for key, value in changes
        ),
    )
