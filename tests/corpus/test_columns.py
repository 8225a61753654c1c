"""Tables, as people and their spreadsheets lay them out."""

import pytest

from hmmtag.corpus.checks import doubt_about
from hmmtag.corpus.io import files
from hmmtag.corpus.reader import read
from hmmtag.errors import CorpusError, HmmtagWarning

pytestmark = pytest.mark.filterwarnings("error")

RIGHT = "Rain/NN fell/VBD hard/RB | We/PRP hid/VBD"
ROWS = ["Rain NN", "fell VBD", "hard RB", "We PRP", "hid VBD"]


def table(ids=None, header=None, breaks=True, tail=""):
    """Return the rows, with ¦ between the cells."""
    rows = [row.replace(" ", "¦") + tail for row in ROWS]
    rows = [f"{id_}¦{row}" for id_, row in zip(ids, rows, strict=True)] if ids else rows
    return "\n".join([*([header] if header else []), *rows[:3], *[""] * breaks, *rows[3:]]) + "\n"


LAYOUTS = {
    "plain": table(),
    "header": table(header="Word¦Tag"),
    "capital header": table(header="TOKEN¦POS"),
    "title": "Weather words\nsecond draft\n\n" + table(header="word¦label"),
    "padded title": "Weather¦\n¦\n" + table(header="word¦label"),
    "joined files": table(header="word¦tag").replace("\n\n", "\nword¦tag\n"),
    "token numbers": table("12312"),
    "token numbers from 0": table("01201"),
    "token numbers alone": table("12312", breaks=False),
    "row numbers": table("12345"),
    "sentence ids": table("11122", breaks=False),
    "sentence ids from 0": table("00011", breaks=False),
    "sentence names": table(["s7", "s7", "s7", "s9", "s9"], breaks=False),
    "named sentence ids": table("aaabb", "sentence_id¦word¦tag", breaks=False),
    "double spacing": table("11122", "sentence¦word¦tag").replace("\n", "\n\n"),
    "both ids": table(["1¦1", "1¦2", "1¦3", "2¦1", "2¦2"], breaks=False),
    "sentence-token ids": table(["1-1", "1-2", "1-3", "2-1", "2-2"], breaks=False),
    "comments": "# sent_id = 1\n# made up\n" + table().replace("\n\n", "\n\n# the second one\n"),
    "markup": "<doc id=1>\n<s>\n" + table().replace("\n\n", "\n</s>\n<s>\n") + "</s>\n</doc>\n",
    "docstart": "-DOCSTART-¦O\n" + table().replace("\n\n", "\n-DOCSTART-\n"),
}
WITH_EMPTY_CELLS = {
    "first rows": table(["Sentence: 1", "", "", "Sentence: 2", ""], "Sentence #¦Word¦POS", False),
    "first rows, no header": table(["1", "", "", "2", ""], breaks=False),
    "data frame": table(["0¦1", "1¦1", "2¦1", "3¦2", "4¦2"], "¦sent¦word¦tag", False),
    "empty row": table().replace("\n\n", "\n¦\n"),
    "empty last column": table(tail="¦"),
    "empty first column": table([""] * 5),
    "notes": table(header="word¦tag¦note", tail="¦").replace("RB¦", "RB¦not sure of this"),
    "ids last": "word¦tag¦sentence\nRain¦NN¦1\nfell¦VBD¦1\nhard¦RB¦1\nWe¦PRP¦2\nhid¦VBD¦2\n",
}


@pytest.mark.parametrize("separator", ["\t", " ", "   ", ",", ";", ", "])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(reading, layout, separator):
    assert reading(LAYOUTS[layout].replace("¦", separator)) == RIGHT


@pytest.mark.parametrize("separator", ["\t", ",", ";"])
@pytest.mark.parametrize("layout", WITH_EMPTY_CELLS)
def test_layouts_with_empty_cells(reading, monkeypatch, layout, separator):
    monkeypatch.setattr(files, "BATCH_BYTES", 8)
    assert reading(WITH_EMPTY_CELLS[layout].replace("¦", separator)) == RIGHT


@pytest.mark.parametrize(
    ("content", "right"),
    [
        ('word,tag\n",",","\n"""",``\n",X\n"a ""b""",NN\n', ',/, "/`` "/X a "b"/NN'),
        ('"a"\t"DT"\n""""\t"SYM"\n', 'a/DT "/SYM'),
        ('"\tSYM\nso\tRB\n"\tSYM\n', '"/SYM so/RB "/SYM'),
        ("#\t#\n#rain\tNN\n_\tSYM\n1/2\tCD\n", "#/# #rain/NN _/SYM 1/2/CD"),
        ("# # O\n#rain NN O\n5 CD B-NUM\n", "#/O #rain/O 5/B-NUM"),
        ("# SYM\n# #\n5 CD\n", "#/SYM #/# 5/CD"),
        ("<b>\tSYM\n<s>\tSYM\n<\tSYM\n", "<b>/SYM <s>/SYM </SYM"),
        ("\xa0 SYM\n10\xa0000 CD\n", "\xa0/SYM 10\xa0000/CD"),
        ("a\tDT\n\ufeff\tSYM\n", "a/DT \ufeff/SYM"),
        ("word\tNN\ntag\tNN\n", "word/NN tag/NN"),
        ("a\tDT\nword\tPOS\n", "a/DT word/POS"),
        ("Al\tU-first-name\nvan\tB-PER\nDam\tL-PER\n", "Al/U-first-name van/B-PER Dam/L-PER"),
        ("a\t\t\tDT\nlongword\t\tNN\nis\t\t\tVBZ\n", "a/DT longword/NN is/VBZ"),
        ("a\tDT\nbig JJ\ndog  NN\n", "a/DT big/JJ dog/NN"),
        ("1\tC\n2\tH\n3\tH\n", "1/C 2/H 3/H"),
        ("word,label\na,0\nb,1\nc,0\n", "a/0 b/1 c/0"),
        ("tag\tword\nDT\ta\nNN\tdog\n", "a/DT dog/NN"),
        ("1-2\tdel\t_\n1\tde\tADP\n2\tel\tDET\n3\tmar\tNOUN\n", "de/ADP el/DET mar/NOUN"),
        ("1\tAl\tB-PER\t-\n2\tran\tO\t-\n", "Al/B-PER ran/O"),
        ("Al\tB-PER\t0.93\nran\tO\t0.99\n", "Al/B-PER ran/O"),
        ("बारिश\tN__NN\nरुकी\tV__VM__VF\n", "बारिश/N__NN रुकी/V__VM__VF"),
        ("बारिश N_NN\nरुकी V_VM_VF\n", "बारिश/N_NN रुकी/V_VM_VF"),
        ("Rain\nfell\n.\n\n#\n1\n", "Rain fell . | # 1"),
        ("1\tRain\n2\tfell\n\n1\tSo\n2\tit\n3\tdid\n", "Rain fell | So it did"),
    ],
)
def test_awkward_tokens(reading, content, right):
    assert reading(content) == right


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a DT O\nNew York NNP B-LOC\nb NN O\n", ":2: expected 3 columns, found 4"),
        ("a\tDT\n#rain\nb\tNN\n", ":2: expected 2 columns, found 1"),
        ("a\nb\tDT\nc\tNN\nd\tNN\n", ":1: expected 2 columns, found 1"),
        ("a\tDT\nb\t\nc\tNN\n", ":2: the tag, in column 2, is empty"),
        ("a\tDT\n\tNN\nc\tNN\n", ":2: the word, in column 1, is empty"),
        ("word,tag\na,DT\n,,SYM\nb,NN\n", ":3: expected 2 columns, found 3"),
        ('word,tag\na,DT\n"b,NN\nc,NN\n', ":3: a quoted cell does not close"),
        ("a\tDT\n" * 20_000 + "\x1b[2J\n", r':20001: .*"\\x1b\[2J"'),
    ],
    ids=range(8),
)
def test_broken_rows_name_their_line(reading, content, message):
    with pytest.raises(CorpusError, match=message) as caught:
        reading(content)
    assert caught.value.hint


def test_a_header_in_another_language_is_pointed_out(reading):
    with pytest.warns(HmmtagWarning, match="header"):
        reading(table(header="sana¦luokka").replace("¦", "\t"))


def test_doubtful_columns_are_pointed_out(reading):
    with pytest.warns(HmmtagWarning, match='tags from column 2 .*"Rain NN checked".*--column 3'):
        assert reading(table(tail="¦checked").replace("¦", "\t")) == RIGHT
    assert "words look like tags" in doubt_about(["DT", "NN"], ["a", "dog"])
    reading("DT\ta\nNN\tdog\n", word_column=1)  # Whoever names the column needs no warning.
    with pytest.raises(CorpusError, match="no column of words"):
        reading("sentence,tag\n1,DT\n1,NN\n")


def test_the_limit_on_columns(reading):
    with pytest.raises(CorpusError, match="over the limit of 1,000"):
        reading("1\t" * 1001, format="columns")


def test_each_word_knows_its_line(save):
    sentences = read(save(LAYOUTS["title"].replace("¦", ";")))
    assert [sentence.lines for sentence in sentences] == [[5, 6, 7], [9, 10]]
