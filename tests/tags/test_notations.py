import random

import pytest

from hmmtag.tags import notations, schemes
from hmmtag.text.tokens import Tokens

STANDARD = "B-PER I-PER O B-LOC O"


@pytest.mark.parametrize(
    ("written", "standard"),
    [
        (STANDARD, STANDARD),
        ("B_PER I_PER O B_LOC O", STANDARD),
        ("PER-B PER-I O LOC-B O", STANDARD),
        ("B.PER I.PER O B.LOC O", STANDARD),
        ("B:PER I:PER O B:LOC O", STANDARD),
        ("B/PER I/PER O B/LOC O", STANDARD),
        ("b-PER i-PER O b-LOC O", STANDARD),
        ("b-per i-per o b-loc o", "B-per I-per O B-loc O"),
        ("PER_B PER_I - LOC_B -", STANDARD),
        ("PER_B PER-I O LOC-B O", STANDARD),
        ("B-PER I-PER _ B-LOC _", STANDARD),
        ("PER PER O LOC", "I-PER I-PER O I-LOC"),
        ("Drug O O O Disease", "I-Drug O O O I-Disease"),
        ("PER NUM LOC O", "I-PER I-NUM I-LOC O"),
        ("B-NAME M-NAME E-NAME O S-LOC", "B-NAME I-NAME E-NAME O S-LOC"),
        ("B I O B", "B-ENTITY I-ENTITY O B-ENTITY"),
        ("B M E S", "B-ENTITY I-ENTITY E-ENTITY S-ENTITY"),
        ("WORK_OF_ART_B WORK_OF_ART_I O", "B-WORK_OF_ART I-WORK_OF_ART O"),
    ],
)
def test_entity_tags_become_standard_and_are_written_back(written, standard):
    tags = written.split()
    assert notations.marks_entities(tags)
    assert notations.standardize(Tokens.from_lists([tags])).flat() == standard.split()
    notation = notations.notation_of(tags)
    assert [notation.get(tag, tag) for tag in standard.split()] == tags


@pytest.mark.parametrize(
    "tags",
    [
        "O O O",
        "O V D N ^ , E L S",  # the tags of the ARK Twitter tagger, where O is a pronoun
        "O O O V N",
        "A B C",
        "B",
        "S E M",
        "B I O X",
        "DET NOUN VERB O O O O",
        "SUBJ PRED OBJ O",
        "N_S N_M V_S",
        "PER LOC",
        "n v o b nr",
        "B-PER I-PER O PER",
        "B-PER I-PER O 0",
        "0 0 0 1 2",
        "NN IN - DT",
    ],
)
def test_plain_tags_stay_plain(tags):
    assert not notations.marks_entities(tags.split())


def test_a_tag_that_the_corpus_lacks_is_spelt_like_the_others():
    assert notations.notation_of(["PER_B", "LOC_I", "-"])["I-PER"] == "PER_I"
    assert notations.notation_of(["B-X", "M-X", "E-Y", "O"])["I-Y"] == "M-Y"
    assert notations.notation_of(["PER", "O"])["B-PER"] == "PER"


def test_only_bare_types_lack_markers():
    assert notations.lacks_markers(notations.notation_of(["PER", "O"]))
    for tags in (["B", "I", "O"], ["PER_B", "O"], ["B-PER", "O"]):
        assert not notations.lacks_markers(notations.notation_of(tags))


def test_the_edges_of_a_sentence_do_not_depend_on_its_batch():
    rng = random.Random(0)
    tag_sets = [["PER", "NUM", "O"], ["B", "I", "O"], ["B-X", "I-X", "O"], ["NN", ".", "I-X", "AT"]]
    sentences = [rng.choices(rng.choice(tag_sets), k=rng.randint(1, 4)) for _ in range(200)]
    together = notations.possible_edges(Tokens.from_lists(sentences))
    alone = [notations.possible_edges(Tokens.from_lists([tags])) for tags in sentences]
    for side in (0, 1):
        assert together[side].tolist() == [edge for edges in alone for edge in edges[side]]


def test_parts_of_speech_have_no_edges():
    first, last = notations.possible_edges(Tokens.from_lists([["DET", "NOUN"], ["NUM"]]))
    assert not first.any() and not last.any()


@pytest.mark.parametrize(
    ("scheme", "before", "after"), [("iob2", "I-X", "B-X"), ("bioes", "S-X", "B-X")]
)
def test_spans_that_may_not_touch(scheme, before, after):
    tags = [before, after, "B-Y", "O"]
    assert schemes.legal_pairs(tags, scheme)[0, 1]
    apart = schemes.legal_pairs(tags, scheme, may_touch=False)
    assert not apart[0, 1] and apart[0, 2] and apart[0, 3] and apart[3, 3]
