"""`cluster --vectors`."""

import gzip
import tracemalloc
import zipfile

import numpy as np
import pytest
from click.testing import CliRunner
from specimens import TEXT, tagged, tags_of

import hmmtag
from hmmtag.cli.group import cli
from hmmtag.clusters import published, vector_file
from hmmtag.clusters.cluster_file import load_clusters
from hmmtag.clusters.vector_file import read_vectors

GROUPS = [["red", "blue", "green", "mauve"], ["oslo", "lima", "quito", "paris"]]
PLAIN = b"a 1 2\nb -3e-1 4.5\n"


def write_groups(path):
    """All the vectors lean one way, and the groups differ only a little."""
    rng, lines = np.random.default_rng(0), []
    for direction, words in zip(np.eye(5), GROUPS, strict=False):
        for word in words:
            row = 20 + direction + rng.normal(0, 0.01, 5)
            lines.append(" ".join([word, *map(str, row)]) + "\n")
    path.write_text("".join(lines))
    return path


def read(path, data, max_words=10, also=()):
    path.write_bytes(data)
    blocks = read_vectors(str(path), max_words, also)
    return {w: row.tolist() for b in blocks for w, row in zip(b.words, b.rows, strict=True)}


def test_a_model_knows_a_new_word_by_its_vector(tmp_path):
    clusters = hmmtag.cluster(vectors=write_groups(tmp_path / "v.txt"))
    colours, places = (np.unique(clusters.classes_of(words), axis=0) for words in GROUPS)
    assert colours.shape == places.shape == (1, 3) and (colours != places).all()
    corpus = tagged(*(f"{word}/T{i}" for i, words in enumerate(GROUPS) for word in words[:3]))
    tagger = hmmtag.train(corpus, kind="crf", clusters=clusters)
    assert [tags_of(tagger.tag([word])) for word in ("mauve", "paris")] == [["T0"], ["T1"]]


@pytest.mark.filterwarnings("ignore:the text has only")
def test_text_and_vectors_both_give_levels(tmp_path):
    text = TEXT + 3 * [["Paris"]]
    (tmp_path / "text.txt").write_text("".join(" ".join(words) + "\n" for words in text))
    vectors, output = write_groups(tmp_path / "v.txt"), tmp_path / "both.npz"
    command = f"cluster {tmp_path / 'text.txt'} --format tokens --vectors {vectors} -o {output}"
    assert CliRunner().invoke(cli, command.split()).exit_code == 0
    both, alone = load_clusters(output), hmmtag.cluster(text)
    assert (np.delete(both.classes_of(alone.words), [5, 6], 1) == alone.classes).all()
    mauve, the, paris, quito = both.classes_of(["mauve", "the", "Paris", "quito"])
    assert np.flatnonzero(mauve).tolist() == [5, 6] == np.flatnonzero(the == 0).tolist()
    assert (paris[5:7] == quito[5:7]).all()  # It has the vector of "paris".


@pytest.mark.parametrize(
    "data",
    [
        PLAIN,
        b"2 2\n" + PLAIN.replace(b"\n", b" \n"),
        b"\xef\xbb\xbf" + PLAIN.replace(b"\n", b"\r\n"),
        PLAIN.replace(b" ", b"\t") + b"\n\n",
        PLAIN.rstrip(),
        gzip.compress(PLAIN, mtime=0),
    ],
)
def test_the_ways_that_vectors_are_published(data, tmp_path):
    assert read(tmp_path / "v", data) == {"a": [1, 2], "b": [pytest.approx(-0.3), 4.5]}


def test_a_zip_must_hold_one_file(tmp_path):
    with zipfile.ZipFile(tmp_path / "v.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("v.vec", PLAIN)
    assert hmmtag.cluster(vectors=tmp_path / "v.zip").words == ["a", "b"]
    with zipfile.ZipFile(tmp_path / "v.zip", "a") as archive:
        archive.writestr("other.vec", PLAIN)
    with pytest.raises(hmmtag.CorpusError, match="holds 2 files"):
        hmmtag.cluster(vectors=tmp_path / "v.zip")


def test_odd_words(tmp_path):
    data = "1984 1 1\n2001 2 2\n. . . 3 3\na\u00a0b\u2028 4 4\n# 5 5\n".encode() + b"\xc3 6 6\n"
    with pytest.warns(hmmtag.HmmtagWarning, match="left out 1 word"):
        found = read(tmp_path / "v", data)
    assert found == {"0000": [1, 1], ". . .": [3, 3], "a\u00a0b\u2028": [4, 4], "#": [5, 5]}


def test_after_the_first_words_only_those_of_the_text_are_kept(tmp_path):
    assert list(read(tmp_path / "v", PLAIN + b"c 1 1\nd 1 1\n", 1, {"d"})) == ["a", "d"]


def test_a_file_that_was_cut_short_gets_a_warning(tmp_path):
    with pytest.warns(hmmtag.HmmtagWarning, match="found 2 of the 3 words"):
        read(tmp_path / "v", b"3 2\n" + PLAIN)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "lists no word vectors"),
        (b"5 300\n", "lists no word vectors"),
        (b"word\n", "v:1: expected a word and two numbers"),
        (b"It is raining.\n", "v:1: expected a word and 2 numbers"),
        (PLAIN + b"c 1\n", "v:3: expected a word and 2 numbers"),
        (PLAIN + b"c 0.1 0.2 0.3\n", "v:3: expected a word and 2 numbers"),
        (PLAIN + b"c 1 nan\n", "v:3: expected"),
        (PLAIN + b"c 1 1e39\n", "v:3: expected"),
        (b"1 2\nthe " + np.array([0.5, 1], "<f4").tobytes(), "v:2: these vectors are binary"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*first line promises")
def test_a_bad_file_is_an_error(data, message, tmp_path):
    with pytest.raises(hmmtag.CorpusError, match=message):
        read(tmp_path / "v", data)


def test_there_must_be_something_to_cluster():
    with pytest.raises(hmmtag.CorpusError, match="expected sentences, found None"):
        hmmtag.cluster()


def test_later_vectors_are_classed_alike_but_not_held(tmp_path, monkeypatch):
    monkeypatch.setattr(published, "CENTRE_WORDS", 100)
    monkeypatch.setattr(vector_file, "_BLOCK_NUMBERS", 20_000)
    monkeypatch.setattr("hmmtag.corpus.io.files.BATCH_BYTES", 20_000)
    rows = np.random.default_rng(0).integers(10, size=(100, 400))
    names = ("".join("abcdefghij"[int(digit)] for digit in str(i)) for i in range(3000))
    numbers = [" ".join(map(str, row)) for row in rows]
    (tmp_path / "v").write_text("".join(f"{w} {numbers[i % 100]}\n" for i, w in enumerate(names)))
    tracemalloc.start()
    try:
        clusters = hmmtag.cluster(vectors=tmp_path / "v")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (clusters.classes == np.tile(clusters.classes[:100], (30, 1))).all()
    assert peak < 3000 * 400 * 4 / 2
