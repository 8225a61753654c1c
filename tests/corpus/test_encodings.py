"""However a file was saved, it reads as the clean one does."""

import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
import warnings

import pytest

from hmmtag.corpus.io import files
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.reader import read, read_sentences
from hmmtag.errors import CorpusError, HmmtagWarning, OptionError
from hmmtag.support import limits

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "Zoë/PROPN ran/VERB | Él/PRON sat/VERB"
REST = "\t_" * 6
SAMPLES = {
    "conllu": f"# text = Zoë ran\n1\tZoë\t_\tPROPN{REST}\n2\tran\t_\tVERB{REST}\n\n"
    f"1\tÉl\t_\tPRON{REST}\n2\tsat\t_\tVERB{REST}\n\n",
    "tabs": "Zoë\tPROPN\nran\tVERB\n\nÉl\tPRON\nsat\tVERB\n",
    "spaces": "Zoë PROPN\nran   VERB\n\nÉl PRON\nsat VERB\n",
    "csv": "word,tag\nZoë,PROPN\nran,VERB\n\nÉl,PRON\nsat,VERB\n",
    "slash": "Zoë/PROPN ran/VERB\n\nÉl/PRON sat/VERB\n",
    "trees": "(S (PROPN Zoë)\n (VERB ran))\n\n(S (PRON Él) (VERB sat))\n",
    "jsonl": '{"words": ["Zoë", "ran"], "tags": ["PROPN", "VERB"]}\n\n'
    '{"words": ["Él", "sat"], "tags": ["PRON", "VERB"]}\n',
}
SAVINGS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "bom inside": lambda text: text.replace("\n\n", "\n\n\ufeff").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "cr cr lf": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: (text + "\x1a").encode(),
    "blank lines": lambda text: ("\n \n" + text.replace("\n\n", "\n \t\n\n\n") + "\n\n").encode(),
    "many blank lines": lambda text: ("\n" * 70_000 + text).encode(),
    "trailing tabs": lambda text: text.replace("\n", "\t\t\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip members": lambda text: b"".join(gzip.compress(p.encode()) for p in (text[:9], text[9:])),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz of utf-16": lambda text: lzma.compress(text.encode("utf-16")),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("sample", SAMPLES)
def test_savings_read_as_the_clean_file(reading, sample, saving):
    assert reading(SAVINGS[saving](SAMPLES[sample])) == CLEAN


@pytest.mark.parametrize("size", [1, 2, 3, 7])
@pytest.mark.parametrize("saving", ["bom", "utf-16", "crlf", "cr", "gzip", "no last newline"])
def test_where_a_read_ends_does_not_matter(save, monkeypatch, saving, size):
    monkeypatch.setattr(files, "BATCH_BYTES", size)
    sentences = list(read(save(SAVINGS[saving](SAMPLES["tabs"]))))
    assert [(s.words, s.lines) for s in sentences] == [
        (["Zoë", "ran"], [1, 2]),
        (["Él", "sat"], [4, 5]),
    ]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_standard_input_in_the_c_locale(pack):
    code = "from hmmtag.corpus.reader import read; print(ascii([s.words for s in read('-')]))"
    env = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    data = pack(SAMPLES["tabs"].encode())
    output = subprocess.check_output([sys.executable, "-c", code], input=data, env=env)
    assert output.decode().strip() == ascii([["Zoë", "ran"], ["Él", "sat"]])


def test_standard_input_in_memory(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO(SAMPLES["slash"]))
    assert [s.source.path for s in read("-")] == ["<stdin>", "<stdin>"]


@pytest.mark.parametrize("size", [4, 2**20])
def test_windows_1252_gets_one_warning(reading, monkeypatch, size):
    monkeypatch.setattr(files, "BATCH_BYTES", size)
    with pytest.warns(HmmtagWarning, match=":1: .*--encoding") as warned:
        assert reading(SAMPLES["tabs"].encode("cp1252")) == CLEAN
    assert len(warned) == 1


def test_windows_1252_that_is_utf8_by_accident_is_not_a_mixture(reading):
    with pytest.warns(HmmtagWarning):
        assert reading("é/NN CAFÉ’/NN groß“/JJ".encode("cp1252")) == "é/NN CAFÉ’/NN groß“/JJ"


@pytest.mark.parametrize("size", [16, 2**20])
@pytest.mark.parametrize(
    ("first", "second", "line"), [("utf-8", "cp1252", 4), ("cp1252", "utf-8", 1)]
)
def test_mixed_encodings_name_the_line(reading, monkeypatch, size, first, second, line):
    monkeypatch.setattr(files, "BATCH_BYTES", size)
    data = "Zoë\tPROPN\nran\tVERB\n\n".encode(first) + "Él\tPRON\n".encode(second)
    with warnings.catch_warnings(action="ignore"), pytest.raises(CorpusError) as caught:
        reading(data)
    assert caught.value.message.startswith("mixed encodings")
    assert caught.value.line == line


def test_a_stated_encoding_is_used_and_checked(reading):
    assert reading("猫\tNOUN\nだ\tAUX\n".encode("shift_jis"), encoding="sjis") == "猫/NOUN だ/AUX"
    assert reading(SAMPLES["tabs"].encode("utf-16-be"), encoding="utf-16") == CLEAN
    with pytest.raises(CorpusError, match=r":2: .*not valid utf-8"):
        reading(b"a\tDET\n\xe9\tNOUN\n", encoding="utf-8")


@pytest.mark.parametrize("encoding", ["klingon", "hex", ""])
def test_an_unknown_encoding_is_a_bad_option(encoding):
    with pytest.raises(OptionError, match="unknown encoding"):
        ReadOptions(encoding=encoding)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PK\x03\x04 a workbook", "zip archive"),
        (b"a\tDET\nb\0\tNOUN\n", ":2: this is not text"),
        (b"a\tDET\n\x81\tNOUN\n", ":2: this is neither UTF-8 nor Windows-1252"),
        *[(m.compress(b"a\tDET\n" * 99)[:-9], "damaged or cut short") for m in (gzip, bz2, lzma)],
    ],
    ids=["zip", "nul", "undefined", "gzip", "bzip2", "xz"],
)
def test_what_is_not_text_is_refused(reading, data, message):
    with pytest.raises(CorpusError, match=message):
        reading(data)


@pytest.mark.parametrize("size", [16, 2**20])
def test_the_line_length_limit(reading, monkeypatch, size):
    monkeypatch.setattr(files, "BATCH_BYTES", size)
    monkeypatch.setattr(limits, "MAX_LINE_LENGTH", 100)
    assert reading("a b\n" + "c" * 100 + "\n").endswith("c" * 100)
    with pytest.raises(CorpusError, match=r":2: .*limit of 100"):
        reading("a b\n" + "c" * 101 + "\n")


def test_folders_are_read_in_order_without_hidden_files_and_notes(save, tmp_path):
    for name in ["b", "a/z", "a/y", ".git/x", "README.md"]:
        save(f"{name[-1]}\tNOUN\n", name)
    (tmp_path / "a/loop").symlink_to(tmp_path)
    with pytest.warns(HmmtagWarning, match="skipped .*README.md"):
        assert [s.words for s in read([tmp_path, tmp_path / "b"])] == [["y"], ["z"], ["b"], ["b"]]


def test_a_missing_file_is_reported_before_any_is_read(save, tmp_path):
    with pytest.raises(CorpusError, match="absent: no such file"):
        next(read([save(SAMPLES["tabs"]), tmp_path / "absent"]))


@pytest.mark.parametrize("content", ["", "\n \n", "\ufeff", "word\ttag\n", "# sent_id = 1\n"])
def test_an_empty_corpus_is_an_error_only_where_tags_are_needed(save, content):
    assert list(read(save(content))) == []
    with pytest.raises(CorpusError, match="empty"):
        list(read_sentences(save(content), ReadOptions(), need_tags=True))


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("gbk", "小 学 林"),  # The first two are valid UTF-8 by accident.
        ("big5", "學校 我們"),
        ("shift_jis", "猫 です ねこ"),
        ("euc_kr", "나는 학교"),
        ("cp1251", "Кошка спит"),
    ],
)
def test_a_file_in_one_older_encoding_is_not_called_mixed(reading, encoding, words):
    data = "".join(f"{word}\tNN\n" for word in words.split()).encode(encoding)
    with pytest.raises(CorpusError, match=r"(?s)older encoding.*--encoding"):
        reading(data)
    assert reading(data, encoding=encoding).replace("/NN", "") == words


def test_western_text_with_accents_side_by_side_is_windows_1252(reading):
    with pytest.warns(HmmtagWarning, match="Windows-1252"):
        assert reading("ação/NN nação/NN lição/NN".encode("cp1252")) == "ação/NN nação/NN lição/NN"
