"""The words and the tags are found by what the columns hold, wherever they stand."""

import warnings

import pytest

import hmmtag
from hmmtag import CorpusError, HmmtagWarning
from hmmtag.corpus.batches import batches
from hmmtag.corpus.options import ReadOptions

pytestmark = pytest.mark.filterwarnings("error")

TABLE = "Mara\tNNP\nsailed\tVBD\nhome\tNN\n.\t.\n\nTom\tNNP\nleft\tVBD\n.\t.\n"
RIGHT = "Mara/NNP sailed/VBD home/NN ./. | Tom/NNP left/VBD ./."


@pytest.mark.parametrize(
    ("content", "right"),
    [
        ("0-4 Mara NNP\n5-11 sailed VBD\n", "Mara/NNP sailed/VBD"),
        ("Mara\td1\t0\t4\tB-PER\nleft\td1\t5\t9\tO\n", "Mara/B-PER left/O"),
        (
            "A:\tAl\tNNP\nA:\tleft\tVBD\n\nB:\tBo\tNNP\nB:\tran\tVBD\n",
            "Al/NNP left/VBD | Bo/NNP ran/VBD",
        ),
        ("w1\tAl\tNNP\nw2\tleft\tVBD\nw3\tus\tPRP\nw4\t.\t.\n", "Al/NNP left/VBD us/PRP ./."),
        (
            "n/a\t2\tAl\tNNP\n"
            + "".join(f"{n + 2}\t{n + 3}\t{w}\tNN\n" for n, w in enumerate("abcd")),
            "Al/NNP a/NN b/NN c/NN d/NN",
        ),
        (",word,tag\n0,Al,NNP\n1,ran,VBD\n2,,\n3,Bo,NNP\n", "Al/NNP ran/VBD | Bo/NNP"),
        ("Al\tNumber=Sing\nran\tTense=Past\n", "Al/Number=Sing ran/Tense=Past"),
        ("NNP Mara\nVBD sailed\nNN home\n", "Mara/NNP sailed/VBD home/NN"),
        ("NE\tHans\nVVFIN\tgeht\nART\tden\nNN\tWeg\n", "Hans/NE geht/VVFIN den/ART Weg/NN"),
        ("PER\tMara\nO\tsailed\nO\tto\nLOC\tOslo\n", "Mara/PER sailed/O to/O Oslo/LOC"),
        ("Al\tPROPN\tNumber=Sing\nran\tVERB\tTense=Past\n", "Al/PROPN ran/VERB"),
        ("Al NNP 2 SBJ\nran VBD 0 ROOT\nfar RB 2 AMOD\n. . 3 P\n", "Al/NNP ran/VBD far/RB ./."),
        ("start\tend\ttoken\tkind\n0\t2\tAl\tPER\n3\t6\tran\tO\n", "Al/PER ran/O"),
        ("Al\tB-PER\tO\nLee\tI-PER\tB-LOC\nran\tO\tO\n", "Al/B-PER Lee/I-PER ran/O"),
        (
            "#\tthe source\nAl\tB-PER\nran\tO\n\n# text\tBo\nBo\tB-PER\n",
            "Al/B-PER ran/O | Bo/B-PER",
        ),
        ("###ID:95\n\nIL-2\tB-DNA\ngene\tI-DNA\n", "IL-2/B-DNA gene/I-DNA"),
        ("#\t#\n5\tCD\n\n#\tSYM\n6\tCD\n", "#/# 5/CD | #/SYM 6/CD"),
    ],
)
def test_other_columns_are_neither_words_nor_tags(save, reading, content, right):
    assert reading(content, gold=True) == right
    words = [word for batch in batches(save(content), ReadOptions()) for word in batch.words.flat()]
    assert words == [token.rpartition("/")[0] for token in right.split() if token != "|"]


@pytest.mark.parametrize(
    ("content", "right", "warning"),
    [
        ("al\tAl\tNNP\nsail\tsailed\tVBD\n", "Al/NNP sailed/VBD", "column 2 .*--word-column 1"),
        ("Al\tB-PER\tO\nran\tO\tB-LOC\n", "Al/O ran/B-LOC", '"Al B-PER O".*--column 2'),
        ("0\t2\t\tNNP\n3\t6\t\tVBD\n", "2/NNP 6/VBD", "no column holds ordinary words"),
        ("Al\tPROPN\tNNP\nran\tVERB\tVBD\n", "Al/NNP ran/VBD", "--column 2"),
    ],
)
def test_thin_evidence_is_pointed_out_once(save, reading, content, right, warning):
    with pytest.warns(HmmtagWarning, match=warning):
        assert reading(content, gold=True) == right
    with pytest.warns(HmmtagWarning) as warned:
        list(hmmtag.read([save(content)] * 3))
    assert len(warned) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Mara\tmara\nsailed\tsail\nhome\thome\n", "lemmas"),
        ("Mara\t2\nsailed\t0\nhome\t2\n.\t1\n", "head numbers"),
        ("word\tlemma\thead\nAl\tal\t2\nran\trun\t0\n", "head numbers"),
    ],
)
def test_a_table_without_tags_is_refused(reading, content, cause):
    with pytest.raises(CorpusError, match=f"(?s)seems to hold .*{cause}.*--column"):
        reading(content, gold=True)


def test_a_model_that_remembers_no_column_finds_its_own_tags(reading):
    content = "Al NNP B-NP B-PER\nran VBD B-VP O\n"
    assert reading(content, gold=True, model_tags=["NNP", "VBD"]) == "Al/NNP ran/VBD"


@pytest.mark.parametrize("separator", ["\t", " ", ","])
@pytest.mark.parametrize("title", ["My corpus", "Table 1", "Sea tales, part 2\nby me", "Corpus\t"])
def test_a_title_above_a_table_without_a_header(save, reading, tagged, title, separator):
    content = f"{title}\n\n{TABLE}".replace("\t", separator)
    assert reading(content) == RIGHT
    assert tagged(save(content)).startswith(content.partition("NNP")[0] + f"NNP{separator}T\n")


def test_a_title_that_touches_the_table_is_quoted(reading):
    with pytest.warns(HmmtagWarning, match='"My corpus" for a title'):
        assert reading("My corpus\n" + TABLE) == RIGHT


@pytest.mark.parametrize("separator", ["\t", "/", "_"])
@pytest.mark.parametrize(("between", "end"), [("\n", "\n"), ("\n", "\n\n"), ("\n\n", "\n")])
def test_sentences_without_breaks_end_at_their_stops(reading, separator, between, end):
    rows = TABLE.replace("\t", separator).replace("\n\n", "\n").splitlines()
    with pytest.warns(HmmtagWarning, match="final punctuation"):
        assert reading(between.join(rows) + end) == RIGHT


def test_closing_marks_stay_with_their_sentence(reading):
    content = "".join(f"{word}\tSYM\n" for word in ['"', "Go", "!", '"', '"', "No", ".", ")", "So"])
    with pytest.warns(HmmtagWarning, match="final punctuation"):
        assert reading(content).replace("/SYM", "") == '" Go ! " | " No . ) | So'


def test_a_blank_line_inside_a_penn_sentence(reading):
    content = (
        "[ a/DT cat/NN ]\n\n[ that/WDT ]\nran/VBD ./.\n\n''/'' Now/RB\n[ it/PRP ]\n=====\nSo/RB\n"
    )
    assert reading(content) == "a/DT cat/NN that/WDT ran/VBD ./. ''/'' | Now/RB it/PRP | So/RB"


@pytest.mark.parametrize(
    "content",
    [
        "Austin/TX Dallas/TX\n",
        "Austin/TX Reno/NV Boston/MA Baltimore/MD Waco/TX\n" * 3,
        "Great film\tpos\nAwful\tneg\nI liked it\tpos\nNot good\tneg\n",
        "Good film\tpos\n",
        "Loved it.\tPOSITIVE\nHated it.\tNEGATIVE\n",
        "pos\tGreat film\nneg\tNot good\n",
        "这部电影非常好看\t1\n我不喜欢这个电影\t0\n",
    ],
)
def test_names_and_labelled_sentences_are_tagged_as_text(save, content):
    warnings.filterwarnings("ignore", ".*could be")
    assert {batch.source.format for batch in batches(save(content), ReadOptions())} == {"text"}
