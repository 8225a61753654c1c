"""Formats are told from content, and prose is never taken for anything else."""

import pytest

from hmmtag.corpus.reader import read
from hmmtag.errors import CorpusError, HmmtagWarning
from hmmtag.support import limits

NAMES = "Al Bo Cy Di Ed Flo Gus Hal Ivy Jo Kim Lee Mo Ned Oz Pat".split()  # noqa: SIM905
PROSE = [
    "The dog barks\nThe cat sleeps\nA bird sings\n",
    "Dogs bark\nCats sleep\n\nBirds sing\nFish swim\n",
    "the dog barks .\nthe cat sleeps .\n" * 40,
    "".join(f"{name} likes {drink}\n" for name in NAMES for drink in ("tea", "milk")),
    "THE DOG BARKS\nTHE CAT SLEEPS\nA BIRD SINGS\n",
    "It starts at 5 PM PDT\n",
    "Buy the CD\n",
    "\n".join(NAMES) + "\nAll of them came to tea\n",
    "Log in\nSign in\nCheck in\n",
    "I love NYC\nWe love LA\n",
    "Buy a T-shirt\nSend an E-mail\n",
    "Yes, please\nNo, thanks\nWell, maybe\n",
    "I came; I saw\nYou came; you left\n",
    "(Photo (c) Ada) Fans cheer.\n",
    "(I (really) do) like it\n",
    "Hello world\n",
    "Hello\n",
    "Hello!\nThanks.\nGoodbye.\n",
    "and/or\n",
    "TCP/IP\n",
    "Use TCP/IP and/or I/O at 1/2 speed.\n",
    "he/she and/or you\nhis/her either/or too\n",
    "1/2 3/4 5/8\n12/25/2020 01/02/2021\n",
    "http://example.org/a http://example.org/B\n",
    "max_len min_len\n",
    "MAX_LEN MIN_LEN\n",
    "(See above.) It rained.\n",
    "(NB this)\nis a remark\n",
    "(a (rather long) remark) follows\n",
    "\tAn indented paragraph starts here.\n\tAnd so does this one.\n",
    "1\tThe first sentence is here.\n2\tThe second one is here.\n",
    "pos\tI liked it a lot.\nneg\tI did not like it.\n",
    'text,label\n"I liked it a lot.",pos\n"I did not like it.",neg\n',
    "1 day we went to see 2 or 3 films\n",
    "# A heading\n\nSome text below it.\n",
    "#rain again today\n#sun at last\n",
    "今天下雨了。\n我们在家。\n",
    "The word tag is short\nand so is this one\n",
]


@pytest.mark.filterwarnings("error", "ignore:.*could be")
@pytest.mark.parametrize("text", PROSE, ids=range(len(PROSE)))
def test_prose_is_text(save, text):
    assert {sentence.source.format for sentence in read(save(text))} == {"text"}


@pytest.mark.parametrize("text", PROSE, ids=range(len(PROSE)))
def test_prose_is_no_tagged_corpus(reading, text):
    with pytest.raises(CorpusError, match=r"(?s)no tags.*--format|TAG word|word/TAG"):
        reading(text, gold=True)


@pytest.mark.parametrize(
    ("content", "right"),
    [
        ("the det\ndog noun\n\na det\ncat noun\n", "the/det dog/noun | a/det cat/noun"),
        ("a X\nb Y\n", "a/X b/Y"),
        ("a x\nb y\nc x\n\na x\nd y\n", "a/x b/y c/x | a/x d/y"),
        ("a,X\nb,Y\n", "a/X b/Y"),
        ("a\tx\n", "a/x"),
        ("3 hot\n1 cold\n2 hot\n\n1 cold\n3 hot\n", "3/hot 1/cold 2/hot | 1/cold 3/hot"),
        ("THE DT\nDOG NN\n", "THE/DT DOG/NN"),
        ("A/X B/Y\n", "A/X B/Y"),
        ("a/X\n", "a/X"),
        ("1/C 3/H 2/H\n", "1/C 3/H 2/H"),
        (
            "el/da0ms0 sol/ncms000 sale/vmip3s0 hoy/rg\n",
            "el/da0ms0 sol/ncms000 sale/vmip3s0 hoy/rg",
        ),
        ("(s (d the) (n dog))\n", "the/d dog/n"),
        ("(UH Hello)\n", "Hello/UH"),
    ],
)
def test_small_and_odd_tag_sets_are_read_where_tags_are_expected(reading, content, right):
    assert reading(content, gold=True) == right


def test_a_doubtful_reading_names_the_flag(reading):
    content = "sol SUST\nsale VRB\nhoy ADVB\n"
    with pytest.warns(HmmtagWarning, match="--format columns"):
        assert reading(content) == "sol SUST | sale VRB | hoy ADVB"
    assert reading(content, format="columns") == "sol/SUST sale/VRB hoy/ADVB"
    assert reading(content, format="tokens") == "sol SUST | sale VRB | hoy ADVB"


@pytest.mark.parametrize(
    ("content", "right"),
    [
        ("\tIt/pps-hl fell/vbd ./.\n\n\n\tGo/vb\n", "It/pps-hl fell/vbd ./. | Go/vb"),
        ("(/( (/( so/rb is/bez )/) )/)\n", "(/( (/( so/rb is/bez )/) )/)"),
        ("#/# <b>/SYM =====/SYM\n[/( so/RB ]/)\n", "#/# <b>/SYM =====/SYM | [/( so/RB ]/)"),
        ("1/2_CD a_b_NN ____SYM b__NN\n", "1/2/CD a_b/NN ___/SYM b_/NN"),
        ("a_b/NN c_d/NN\n", "a_b/NN c_d/NN"),
        ("जल\\N_NN है\\V_VM\n", "जल/N_NN है/V_VM"),
        ("<s> a/DT dog/NN </s>\n# a remark\nit/PRP\n", "a/DT dog/NN | it/PRP"),
        ("\xa0/SYM 10\xa0000/CD\n", "\xa0/SYM 10\xa0000/CD"),
        ("a/DT\ndog/NN\nran/VBD\n\nit/PRP\nsat/VBD\n", "a/DT dog/NN ran/VBD | it/PRP sat/VBD"),
        ("dogs/NOUN|Number=Plur ran/VERB\n", "dogs/NOUN|Number=Plur ran/VERB"),
        ("(ROOT (S (CD 1\\/2) (-LRB- -LRB-)))(S (NN\nx))", "1/2/CD -LRB-/-LRB- | x/NN"),
        ("( (S (-NONE- *)) )\n( (S (NN a\xa0b)) )\n", "a\xa0b/NN"),
        ("The at\nold jj\ndog nn\nsat vbd\n", "The/at old/jj dog/nn sat/vbd"),
        ("( ( O\nso RB O\n) ) O\n", "(/O so/O )/O"),
        ('{"id": 1, "tokens": ["Al"], "ner_tags": [3]}\n', "Al/3"),
        ("1  a  _  DET  _  _  2  det  _  _\n2  b  _  NOUN  _  _  0  root  _  _\n", "a/DET b/NOUN"),
        ("1\ta b\t_\tDET\t_\t_\t_\t_\t_\t_\n1\t#\t_\tSYM\t_\t_\t_\t_\t_\t_\n", "a b/DET | #/SYM"),
        ("1\ta\t_\tN\tNN\t_\t0\tROOT\t_\t_\n", "a/NN"),
        ("# global.columns = ID UPOS FORM\n1\tDET\ta\n", "a/DET"),
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("error")
def test_other_formats(reading, content, right):
    assert reading(content) == right


ROW = "1\ta\t_\tDET\t_\t_\t_\t_\t_\t_\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ROW + "2\tb\t_\tNOUN\n" + ROW, ":2: expected 10 columns, found 4"),
        (ROW + ROW.replace("\n", "\tmore\n"), ":2: expected 10 columns, found 11"),
        (ROW + ROW.replace("1", "x"), ":2: expected a token number"),
        (ROW + ROW.replace("DET", ""), ":2: a column is empty"),
        (ROW + "1-ish remark\n" + ROW, ":2: expected 10 columns"),
        ("a/DT b/NN\nc/DT d/\n", ':2: expected word/TAG, found "d/"'),
        ("(S (NN a))\n(S (NN b)))\n", ':2: found "\\)" outside any tree'),
        ("(S (NN a))\n(S (NP the dog))\n", ":2: expected \\(TAG word\\)"),
        ("( (S (NN a))\n( (S (NN b)) )\n", ":1: this tree never closes"),
        ('{"words": ["a"], "tags": ["X"]}\n{"words": [\n', ":2: expected a JSON object"),
        ('{"words": ["a", "b"], "tags": ["X"]}\n', ":1: found 2 words and 1 tags"),
        ('{"words": ["\\ud800"], "tags": ["X"]}\n', ":1: expected a list"),
        ('{"words": ' + "[" * 100_000, ":1: expected a JSON object"),
    ],
    ids=range(13),
)
def test_broken_lines_are_named(reading, content, message):
    with pytest.raises(CorpusError, match=message) as caught:
        reading(content)
    assert caught.value.hint


def test_the_tree_depth_limit(reading):
    def tree(depth):
        return "(S " * (depth - 1) + "(NN a" + ")" * depth

    assert reading(tree(limits.MAX_TREE_DEPTH)) == "a/NN"
    with pytest.raises(CorpusError, match="tree depth is over the limit of 10,000"):
        reading(tree(limits.MAX_TREE_DEPTH + 1))


def test_recurring_lower_case_tags_need_no_flag(save):
    sentences = read(save("run/wet sit/dry eat/dry\nrun/wet eat/wet nap/dry\n"))
    assert [s.tags for s in sentences] == [["wet", "dry", "dry"], ["wet", "wet", "dry"]]


@pytest.mark.parametrize(
    "content",
    [
        '[\n  {\n    "words": ["It", "rains"]\n  }\n]\n',
        '// exported\n{"words": ["It", "rains"]}\n',
        '{"id": 1, "text": "It rains."}\n{"id": 2, "text": "It pours."}\n',
    ],
)
def test_other_json_is_not_text_in_silence(save, content):
    with pytest.warns(HmmtagWarning, match="looks like JSON"):
        assert {sentence.source.format for sentence in read(save(content))} == {"text"}
