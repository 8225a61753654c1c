"""Columns, tag maps, limits on sentences, lexicons, and warnings about the tags."""

from collections import Counter

import pytest

from hmmtag.corpus.checks import warn_if_foreign
from hmmtag.corpus.lexicon import read_lexicon
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.reader import read, read_predicted, read_sentences
from hmmtag.errors import CorpusError, HmmtagWarning, OptionError

pytestmark = pytest.mark.filterwarnings("error")

CONLLU = (
    "1\tAl\tal\tPROPN\tNNP\tNumber=Sing\t2\tnsubj\t_\tSpaceAfter=No|name=B-PER\n"
    "2\tran\trun\tVERB\tVBD\t_\t0\troot\t_\t_\n"
)
CONLL_2003 = "Al NNP I-NP I-PER\nran VBD I-VP O\n"
TSV = "Al\tNNP\nran\tVBD\n"


@pytest.mark.parametrize(
    ("content", "options", "tags", "remembered"),
    [
        (CONLLU, {}, "PROPN VERB", "upos"),
        (CONLLU, {"column": "XPOS"}, "NNP VBD", "xpos"),
        (CONLLU, {"column": 5}, "NNP VBD", "xpos"),
        (CONLLU, {"column": "upos+feats"}, "PROPN|Number=Sing VERB", "upos+feats"),
        (CONLLU, {"column": "ner"}, "B-PER O", "ner"),
        (CONLLU, {"default_column": "xpos"}, "NNP VBD", "xpos"),
        (CONLLU, {"default_column": "xpos", "column": "upos"}, "PROPN VERB", "upos"),
        (CONLLU, {"default_column": "3"}, "PROPN VERB", "upos"),
        (CONLLU, {"default_column": "chunk"}, "PROPN VERB", "upos"),
        (CONLL_2003, {}, "I-PER O", "ner"),
        (CONLL_2003, {"column": "pos"}, "NNP VBD", "pos"),
        (CONLL_2003, {"column": "chunk"}, "I-NP I-VP", "chunk"),
        (CONLL_2003, {"column": "2"}, "NNP VBD", "2"),
        (CONLL_2003, {"column": "4"}, "I-PER O", "ner"),
        (CONLL_2003, {"default_column": "xpos"}, "NNP VBD", "xpos"),
        (TSV, {}, "NNP VBD", None),
        (TSV, {"default_column": "xpos"}, "NNP VBD", "xpos"),
        (TSV, {"default_column": "7"}, "NNP VBD", None),
        (TSV, {"default_column": "ner"}, "NNP VBD", None),
        ("Al PROPN NNP\nran VERB VBD\n", {"column": "upos"}, "PROPN VERB", "upos"),
        ("NNP Al\nVBD ran\n", {"word_column": 2}, "NNP VBD", None),
        ("word,mine,tag\nAl,A,B\nran,C,D\n", {"column": "Mine"}, "A C", "mine"),
        ("Al/B-PER ran/O\n", {}, "B-PER O", "ner"),
        ("Al/NNP ran/VBD\n", {"default_column": "upos"}, "NNP VBD", None),
        ("(S (NNP Al) (VBD ran))\n", {}, "NNP VBD", "xpos"),
    ],
)
def test_column_choice(save, content, options, tags, remembered):
    [sentence] = read_sentences(save(content), ReadOptions(**options), need_tags=True)
    assert (sentence.words, sentence.tags) == (["Al", "ran"], tags.split())
    assert sentence.source.column == remembered


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (CONLLU, {"column": "chunk"}),
        (CONLLU, {"column": 11}),
        (CONLLU, {"column": "ner", "word_column": "nothing"}),
        (CONLLU.replace("|name=B-PER", ""), {"column": "ner"}),
        (TSV, {"column": "xpos"}),
        (TSV, {"column": "ner"}),
        (TSV, {"column": 3}),
        (TSV, {"column": 1}),
        (TSV, {"word_column": 3}),
        ("Al/NNP ran/VBD\n", {"column": "ner"}),
        ("Al/NNP ran/VBD\n", {"word_column": 1}),
        ("Al ran home.\n", {"column": "upos"}),
    ],
)
def test_a_column_that_is_not_there_is_an_error(reading, content, options):
    with pytest.raises(CorpusError, match=r"column|no tags|no entity tags"):
        reading(content, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"format": "xml"},
        {"column": 0},
        {"word_column": -1},
        {"max_length": 0},
        {"max_sentences": -1},
    ],
)
def test_bad_options(options):
    with pytest.raises(OptionError):
        ReadOptions(**options)


def test_words_alone_need_no_tags_and_raise_no_doubts(save):
    path = save(CONLLU.replace("PROPN", "_").replace("VERB", ""))
    [sentence] = read_sentences(path, ReadOptions(tag_map={"A": "B"}), need_tags=False)
    assert (sentence.words, sentence.tags) == (["Al", "ran"], None)


def test_limits_on_sentences(reading):
    content = "a/DT b/NN c/NN\nd/NN\ne/NN f/NN\ng/NN\nbroken\n"
    with pytest.warns(HmmtagWarning, match="left out 1 sentence longer"):
        assert reading(content.removesuffix("broken\n"), max_length=2, max_sentences=2) == (
            "d/NN | e/NN f/NN"
        )
    with pytest.raises(CorpusError, match="raise --max-length"):
        reading("a/DT b/NN\n", gold=True, max_length=1)


@pytest.mark.parametrize(
    "table", ["NNP\tN\r\nVBD\tV\r\n#\t.\r\n", "# coarse tags here\nNNP N\n\nVBD  V", "NNP,N\nVBD,V"]
)
def test_a_tag_map_from_a_file(save, table):
    [sentence] = read(save(TSV), tag_map=save(table, "map"))
    assert sentence.tags == ["N", "V"]
    assert sentence.source.tag_map["VBD"] == "V"


@pytest.mark.parametrize(
    ("table", "message"),
    [("NNP\tN\nVBD\n", ":2: expected two"), ("A\tB\nA\tC\n", ":2: .*already"), ("\n", "empty")],
)
def test_a_bad_tag_map(save, table, message):
    with pytest.raises(CorpusError, match=message):
        list(read(save(TSV), tag_map=save(table, "map")))


def test_tags_that_a_map_lacks(reading):
    with pytest.warns(HmmtagWarning, match='kept: "VBD"'):
        assert reading(TSV, tag_map={"NNP": "N"}) == "Al/N ran/VBD"
    with pytest.raises(CorpusError, match="lists none"):
        reading(TSV, tag_map={"np": "N"})


def test_a_remembered_map_applies_once_and_silently(reading):
    chain = {"A": "B", "B": "C"}
    assert reading("x\tA\ny\tB\nz\tQ\n", gold=True, default_tag_map=chain) == "x/B y/C z/Q"
    assert reading("x\tB\ny\tC\n", gold=True, default_tag_map=chain) == "x/B y/C"


def test_warnings_about_the_tag_column(reading):
    with pytest.warns(HmmtagWarning, match='nearly all the tags are "_".*--column'):
        reading(CONLLU, column="deps")
    with pytest.warns(HmmtagWarning, match="look like words"):
        reading("Dogs\tdog\nbarked\tbark\nloudly\tloudly\n")
    with pytest.warns(HmmtagWarning, match="look like words"):
        reading("".join(f"{a}\t{a}{b}{b}\n" for a in "pq" for b in "abcdefghijklm"), word_column=1)
    with pytest.warns(HmmtagWarning, match="seem to end in tags"):
        reading("जल_N_NN गिरा_V_VM है_V_VAUX\n")


def test_foreign_tags():
    warn_if_foreign(Counter(["B-PER", "O", "I-PER"]), ["O", "S-PER"], "gold")
    warn_if_foreign(Counter(["O"]), ["O", "S-PER"], "gold")
    for gold, model in [("NN DT . . SYM NN NN NN", "NOUN . SYM"), ("O O O B-GENE", "O B-PER")]:
        with pytest.warns(HmmtagWarning, match="gold: .*share almost nothing"):
            warn_if_foreign(Counter(gold.split()), model.split(), "gold")


@pytest.mark.parametrize(
    "content",
    [
        "Al NNP I-NP I-PER B-ORG\nran VBD I-VP O O\n",
        "Al\tB-ORG\t0.5\nran\tO\t1.0\n",
        "Al/B-ORG ran/O\n",
        CONLLU.replace("name=B-PER", "name=B-PER|NER=B-ORG"),
    ],
)
def test_predictions_are_read_with_the_gold_files_options(save, content):
    options = ReadOptions(format="columns", column="ner", word_column=1)
    [sentence] = read_predicted(save(content), options)
    assert (sentence.words, sentence.tags) == (["Al", "ran"], ["B-ORG", "O"])


@pytest.mark.parametrize(
    "content",
    [
        "can\tMD\tNN\nthe\tDT\n",
        "can\tMD NN\r\n\r\nthe\tDT\r\n",
        "can MD NN\nthe DT\n",
        "can\tMD\tNN\nthe\tDT\t\n",
        "can\tMD\nthe\tDT\ncan\tNN\ncan\tMD\n",
        "can/MD the/DT can/NN\n",
        "word,tag\ncan,MD\nthe,DT\ncan,NN\n",
        "can\tcan\tMD\nthe\tthe\tDT\ncan\tcan\tNN\n",
    ],
)
def test_lexicons(save, content):
    assert read_lexicon(save(content), ReadOptions()) == {"can": ["MD", "NN"], "the": ["DT"]}


def test_a_lexicon_whose_words_all_have_two_tags_is_no_corpus(save):
    with pytest.warns(HmmtagWarning, match='"New York".*--rules'):
        lexicon = read_lexicon(save("can\tMD\tNN\nNew York\tNNP\tJJ\n#\tSYM\tNN\n"), ReadOptions())
    assert lexicon == {"can": ["MD", "NN"], "New York": ["NNP", "JJ"], "#": ["SYM", "NN"]}


def test_a_corpus_as_a_lexicon_takes_the_column_and_map(save):
    options = ReadOptions(format="text", default_column="xpos", default_tag_map={"VBD": "V"})
    assert read_lexicon(save(CONLLU), options) == {"Al": ["NNP"], "ran": ["V"]}
    assert read_lexicon(save(CONLL_2003), options) == {"Al": ["NNP"], "ran": ["V"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [("can\tMD\nthe\n", ":2: expected a word"), ("", "empty"), ("It rained all day.\n", ":1: ")],
)
def test_bad_lexicons(save, content, message):
    with pytest.raises(CorpusError, match=message):
        read_lexicon(save(content), ReadOptions())
