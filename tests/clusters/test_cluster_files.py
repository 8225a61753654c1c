import gzip
import random

import numpy as np
import pytest

import hmmtag
from hmmtag.clusters.cluster_file import Clusters, load_clusters

PATHS = "0000000\tcat\t9\n0000001\tdog\t8\n1\tran\t7\n\n01\t1984\t1\n1\t2001\t5\n01\tNew York\r\n"


@pytest.fixture
def saved(tmp_path):
    classes = np.array([[1, 300], [2, 7], [1, 65535]], np.uint16)
    Clusters(["a b", "é\r", "\udc80"], classes).save(tmp_path / "clusters.npz")
    return tmp_path / "clusters.npz"


def test_a_saved_file_reads_back(saved):
    clusters = load_clusters(saved)
    assert clusters.words == ["a b", "é\r", "\udc80"]
    assert clusters.classes.dtype == np.uint16
    assert clusters.classes_of(["\udc80", "x", "a b"]).tolist() == [[1, 65535], [0, 0], [1, 300]]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_brown_paths_give_a_level_for_each_prefix_that_differs(tmp_path, pack):
    (tmp_path / "paths").write_bytes(pack(PATHS.encode()))
    clusters = load_clusters(tmp_path / "paths")
    assert clusters.words == ["cat", "dog", "ran", "0000", "New York"]
    assert clusters.classes.tolist() == [[1, 1], [1, 2], [2, 3], [2, 3], [3, 4]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "lists no word clusters"),
        (b"01\ta\t1\ncat\t01\t3\n", "paths:2: expected bits"),
        (b"01\tcaf\xe9\t1\n", "paths:1: this line is not UTF-8"),
        (b"PK\3\4", "cluster file is truncated"),
    ],
)
def test_other_content_is_refused(tmp_path, content, message):
    (tmp_path / "paths").write_bytes(content)
    with pytest.raises(hmmtag.ModelError, match=message):
        load_clusters(tmp_path / "paths")


def test_a_model_or_a_missing_file_is_refused(tmp_path):
    hmmtag.train([[("a", "X")]], kind="bigram").save(tmp_path / "model.npz")
    with pytest.raises(hmmtag.ModelError, match="this is a model"):
        load_clusters(tmp_path / "model.npz")
    with pytest.raises(hmmtag.ModelError, match="cannot read the clusters"):
        load_clusters(tmp_path / "missing")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("clusters.classes", np.zeros((3, 2), np.uint16)),
        ("clusters.classes", np.ones((2, 2), np.uint16)),
        ("clusters.classes", np.ones((3, 9), np.uint16)),
        ("clusters.classes", np.ones((3, 0), np.uint16)),
        ("clusters.classes", np.ones((3, 2), np.float32)),
        ("clusters.words", np.frombuffer(b"a\nb\na", np.uint8)),
        ("clusters.words", np.frombuffer(b"a\nb\n\xff", np.uint8)),
    ],
)
def test_each_array_is_checked(saved, name, value):
    with np.load(saved) as arrays:
        changed = {**arrays, name: value}
    np.savez(saved, **changed)
    with pytest.raises(hmmtag.ModelError, match=f'cluster file is damaged: "{name}"'):
        load_clusters(saved)


def test_a_changed_byte_is_refused_or_harmless(saved):
    data, sound, rng = saved.read_bytes(), load_clusters(saved), random.Random(0)
    for place in rng.sample(range(len(data)), 200):
        saved.write_bytes(data[:place] + bytes([data[place] ^ 0x55]) + data[place + 1 :])
        try:
            clusters = load_clusters(saved)
        except hmmtag.ModelError:
            continue
        assert clusters.words == sound.words and np.array_equal(clusters.classes, sound.classes)
