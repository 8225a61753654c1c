"""`tag` writes to the column of CoNLL-U that suits the model, and `eval` reads the same one."""

import pytest

import hmmtag
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.reader import read_sentences
from hmmtag.tagger import reading_for

pytestmark = pytest.mark.filterwarnings("error")

UPOS, PENN, ENTITIES = ["PROPN", "SYM"], ["NNP", "SYM"], ["B-PER", "O"]
STANDARD = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC"


def plus(names, *rows):
    return f"# global.columns = {names}\r\n" + "".join("\t".join(r.split()) + "\r\n" for r in rows)


def model(tags):
    return hmmtag.train([list(zip(["Al", "+"], tags, strict=True))] * 3)


def gold(tagger, path):
    return read_sentences(path, reading_for(tagger, ReadOptions()), need_tags=True)


@pytest.mark.parametrize(
    ("tags", "names", "before", "new_names", "after"),
    [
        (UPOS, STANDARD, "_ u x _ _ _ _ _", STANDARD, "_ PROPN x _ _ _ _ _"),
        (PENN, STANDARD, "_ u x _ _ _ _ _", STANDARD, "_ u NNP _ _ _ _ _"),
        (ENTITIES, STANDARD, "_ u x _ _ _ _ _", STANDARD, "_ u x _ _ _ _ NER=B-PER"),
        (UPOS, "ID FORM MINE", "m", "ID FORM MINE UPOS", "m PROPN"),
        (PENN, "ID FORM UPOS", "u", "ID FORM UPOS XPOS", "u NNP"),
        (ENTITIES, "ID FORM MINE", "m", "ID FORM MINE NER", "m B-PER"),
        (ENTITIES, "ID FORM CONLL:NER MISC", "O _", "ID FORM CONLL:NER MISC", "B-PER _"),
        (UPOS, "ID FORM CONLL:NER", "O", "ID FORM CONLL:NER UPOS", "O PROPN"),
    ],
)
def test_what_is_written_is_read(save, tags, names, before, new_names, after):
    tagger = model(tags)
    output = b"".join(hmmtag.tag_files(tagger, save(plus(names, f"1 Al {before}"))))
    assert output.decode() == plus(new_names, f"1 Al {after}")
    assert [sentence.tags for sentence in gold(tagger, save(output))] == [tags[:1]]


def test_a_tag_that_two_sets_share_goes_where_its_set_does(save):
    output = b"".join(hmmtag.tag_files(model(PENN), save(plus("ID FORM UPOS XPOS", "1 + _ _"))))
    assert output.decode() == plus("ID FORM UPOS XPOS", "1 + _ SYM")


def test_ranges_get_a_cell_in_a_new_column(save):
    path = save(plus("ID FORM", "1-2 Al+", "1 Al", "2 +"))
    output = b"".join(hmmtag.tag_files(model(UPOS), path)).decode()
    assert output == plus("ID FORM UPOS", "1-2 Al+ _", "1 Al PROPN", "2 + SYM")


def test_a_model_remembers_a_named_column_wherever_it_stands(save):
    path = save(plus("ID FORM MY:SPANS MISC", "1 Al B-PER _", "2 + O _"))
    tagger = hmmtag.train(hmmtag.read(path, column="my:spans"))
    assert b"".join(hmmtag.tag_files(tagger, path)) == path.read_bytes()


def test_another_column_is_never_scored_in_its_place(save):
    with pytest.raises(hmmtag.CorpusError, match=r"(?s)no UPOS column.*--column"):
        list(gold(model(UPOS), save(plus("ID FORM MINE", "1 Al PROPN"))))
