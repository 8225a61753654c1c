"""The exports of annotation tools give the spans that were marked, or say what became of them."""

import bz2
import gzip
import json
import lzma
import warnings
import zipfile
from pathlib import Path

import pytest

import hmmtag
from hmmtag.errors import CorpusError

INPUTS = Path(__file__).parents[2] / "inputs/annotations"
FOUR = [("Dana Whitlock", "PER"), ("Oslo", "LOC"), ("Peter Lund", "PER"), ("Lisbon", "LOC")]
TEXT = "Dana moved to Oslo."
OSLO = [("Oslo", "LOC")]
REGION = {"start": 14, "end": 18, "text": "Oslo", "labels": ["LOC"]}
RESULT = {"id": "a", "from_name": "label", "to_name": "text", "type": "labels", "value": REGION}
CHOICE = {"from_name": "mood", "to_name": "text", "type": "choices", "value": {"choices": ["ok"]}}


def test_doccano_counts_in_utf16_units(marked):
    assert marked(INPUTS / "doccano-utf16.jsonl") == (FOUR, "")


def test_a_cancelled_task_of_label_studio_is_left_out(marked):
    spans, warned = marked(INPUTS / "label-studio.json")
    assert spans == [("Dana  Whitlock", "PER"), *FOUR[1:]]
    assert warned.endswith("record 3: left out 1 task marked as cancelled or skipped")


def test_an_ignored_task_of_prodigy_is_left_out(marked):
    spans, warned = marked(INPUTS / "prodigy.jsonl")
    assert spans == FOUR
    assert warned.endswith(':4: left out 1 task with the answer "reject" or "ignore"')


@pytest.mark.filterwarnings("ignore::hmmtag.HmmtagWarning")
@pytest.mark.parametrize("name", ["label-studio.json", "prodigy.jsonl"])
def test_the_text_of_such_a_task_is_not_learnt_as_unmarked(name):
    assert not any("Omar" in sentence.words for sentence in hmmtag.read(INPUTS / name))


def test_spans_that_are_trimmed_cut_or_nested_are_reported(marked):
    spans, warned = marked(INPUTS / "spacy-tuples.json")
    assert spans == [*FOUR[:2], ("Peter Lu", "PER"), FOUR[3], ("Bank of Oslo", "ORG")]
    trimmed, cut, nested = warned.split("\n")
    assert "spacy-tuples.json:1: record 1" in trimmed and "white space" in trimmed
    assert "record 2" in cut and '"Peter Lu"' in cut and '"Peter Lund"' in cut
    assert "record 3" in nested and '"Oslo" overlaps' in nested


def test_a_token_is_cut_where_a_span_ends_inside_it(reading):
    with pytest.warns(hmmtag.HmmtagWarning, match="inside a word"):
        assert reading('{"text": "Osloer life", "label": [[0, 4, "LOC"]]}') == (
            "Oslo/B-LOC er/O life/O"
        )


def test_a_brat_span_over_a_line_break_is_one_entity(marked):
    spans, _ = marked(INPUTS / "brat")
    names = ["Nora\nFalkner", "Bergen", "Omar Haddad", "Paris"]
    assert spans == [*FOUR, *zip(names, ["PER", "LOC"] * 2, strict=True)]
    assert marked(INPUTS / "brat/a.ann") == (FOUR, "")


def test_a_brat_folder_whose_names_repeat_is_no_table(marked):
    spans, warned = marked(INPUTS / "brat-repeats")
    assert (len(spans), warned) == (32, "")
    tagger = hmmtag.train(hmmtag.read(INPUTS / "brat-repeats"))
    assert set(tagger.tags) == {"O", "B-PER", "E-PER", "S-PER", "S-LOC"}


@pytest.mark.parametrize(
    ("name", "count", "remarks"),
    [
        ("fashion-training.jsonl", 527, []),
        ("fashion-eval.jsonl", 238, []),
        ("doccano.jsonl", 444, ["white space from 98 spans", "6 spans with an edge inside a word"]),
        ("label-studio.json", 205, []),
        ("brat", 540, []),
    ],
)
def test_public_exports(marked, corpora, name, count, remarks):
    path = corpora / "annotated" / name
    spans, warned = marked(path)
    assert len(spans) == count
    assert all(remark in warned for remark in remarks) and bool(warned) == bool(remarks)
    with warnings.catch_warnings(action="ignore"):
        assert hmmtag.evaluate(hmmtag.load("en-ner"), hmmtag.read(path)).entities.gold == count


SHAPES = {
    "doccano with relations": {
        "text": TEXT,
        "entities": [{"id": 1, "label": "LOC", "start_offset": 14, "end_offset": 18}],
        "relations": [],
    },
    "doccano with intents": {"text": TEXT, "cats": ["move"], "entities": [[14, 18, "LOC"]]},
    "doccano of old": {"id": 1, "data": TEXT, "label": [[14, 18, "LOC"]]},
    "offsets in quotes": {"text": TEXT, "label": [["14", "18", "LOC"]]},
    "prodigy without tokens": {"text": TEXT, "spans": [{"start": 14, "end": 18, "label": "LOC"}]},
    "label studio": [
        {
            "data": {"source": "a much longer name than the text has", "story": TEXT},
            "annotations": [{"result": [CHOICE, RESULT]}],
            "drafts": [{"result": []}],
        }
    ],
    "label studio of old": [{"data": {"text": TEXT}, "completions": [{"result": [RESULT]}]}],
    "label studio's json-min": [
        {"story": "It rains.", "id": 1, "annotation_id": 1},
        {"story": TEXT, "names": [REGION], "id": 2, "annotation_id": 2},
    ],
    "tuples": [[TEXT, {"entities": [[14, 18, "LOC"]]}]],
    "ner-annotator": {"classes": ["LOC"], "annotations": [[TEXT, {"entities": [[14, 18, "LOC"]]}]]},
}


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_is_detected(marked, save, shape, indent):
    assert marked(save(json.dumps(SHAPES[shape], indent=indent))) == (OSLO, "")


def test_predictions_and_drafts_are_not_gold(marked, save):
    done = {"data": {"text": TEXT}, "annotations": [{"result": [RESULT]}]}
    unchecked = [{"result": [RESULT]}]
    waiting = {**done, "annotations": [], "predictions": unchecked, "drafts": unchecked}
    spans, warned = marked(save(json.dumps([waiting, done, waiting])))
    assert spans == OSLO
    assert "left out 2 tasks with no annotation" in warned


def test_a_task_counts_once_however_many_annotations_it_has(marked, save):
    annotations = [{"result": []}, {"result": [RESULT]}, {"result": [], "was_cancelled": True}]
    spans, warned = marked(save(json.dumps([{"data": {"text": TEXT}, "annotations": annotations}])))
    assert spans == OSLO
    assert "left out 1 annotation" in warned


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_compressed_exports(marked, save, pack):
    assert marked(save(pack((INPUTS / "doccano-utf16.jsonl").read_bytes()))) == (FOUR, "")


def test_the_zip_of_doccano(marked, tmp_path):
    with zipfile.ZipFile(tmp_path / "export.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(INPUTS / "doccano-utf16.jsonl", "admin.jsonl")
        archive.writestr("unknown.jsonl", json.dumps({"text": TEXT, "label": []}))
    spans, warned = marked(tmp_path / "export.zip")
    assert spans == FOUR
    assert "skipped unknown.jsonl" in warned


@pytest.mark.parametrize("start", [4, 6])
def test_token_edges_tell_code_points_from_utf16_units(marked, save_lines, start):
    record = {"text": "🎉 🎉 Oslo is colder", "label": [[start, start + 4, "LOC"]]}
    assert marked(save_lines(record)) == (OSLO, "")


@pytest.mark.parametrize("name", ["aa", "bb"])
def test_a_copy_of_the_text_tells_them_apart_where_both_fit(marked, save_lines, name):
    span = {"start": 7, "end": 9, "label": "X", "text": name}
    assert marked(save_lines({"text": "🎉🎉🎉 aa bb cc", "spans": [span]})) == ([(name, "X")], "")


def test_other_texts_of_the_file_settle_a_tie(marked, save_lines):
    in_doubt = {"text": "🎉🎉🎉 aa bb cc", "label": [[7, 9, "X"]]}
    in_code_points = {"text": "🎉 🎉 Oslo is colder", "label": [[4, 8, "LOC"]]}
    assert marked(save_lines(in_doubt))[0] == [("aa", "X")]
    assert marked(save_lines(in_doubt, in_code_points))[0] == [("bb", "X"), *OSLO]


def test_inclusive_ends_are_pointed_out(marked, save_lines):
    short = {"text": TEXT, "label": [[0, 3, "PER"], [14, 17, "LOC"]]}
    right = {"text": TEXT, "label": [[0, 4, "PER"], [14, 18, "LOC"]]}
    assert "the ends may be inclusive" in marked(save_lines(short, short))[1]
    assert "may be inclusive" not in marked(save_lines(short, *[right] * 9))[1]


def test_many_like_remarks_end_in_a_count(marked, save_lines):
    spans, warned = marked(save_lines(*[{"text": TEXT, "label": [[13, 18, "LOC"]]}] * 50))
    assert spans == OSLO * 50
    assert warned.count("\n") == 3 and "from 50 spans: those above and 47 more" in warned


@pytest.mark.parametrize(
    ("label", "message"),
    [
        ([[14, 99, "LOC"]], "not within its 19 characters"),
        ([[18, 14, "LOC"]], "not within"),
        ([["a", 18, "LOC"]], "expected an offset"),
        ([[14, 18, None]], "the name of a type"),
        ([[14, 18]], "expected a span"),
        ({"sc": [[14, 18, "LOC"]]}, "expected a list of spans"),
    ],
)
def test_a_broken_span_names_its_line_and_can_be_skipped(marked, save_lines, label, message):
    path = save_lines({"text": TEXT, "label": [[14, 18, "LOC"]]}, {"text": TEXT, "label": label})
    with pytest.raises(CorpusError, match=message) as caught:
        marked(path)
    assert caught.value.line == 2
    spans, warned = marked(path, skip_bad=True)
    assert spans == OSLO and message in warned


def test_the_bookkeeping_of_prodigy_is_not_taken_for_a_missing_text(marked, save_lines):
    with pytest.raises(CorpusError, match="the record has no text"):
        marked(save_lines({"_view_id": "ner_manual", "answer": "accept", "spans": []}))


def test_brat_counts_crlf_as_two_and_passes_over_other_lines(marked, save):
    save("It rains.\r\nDana moved to Oslo.\r\n", "brat/a.txt")
    lines = ["R1\tIn Arg1:T2 Arg2:T1", "T1\tLOC 25 29\tOslo", "#1\tAnnotatorNotes T1\tsure"]
    save("\r\n".join([*lines, "T2\tPER 11 15\tDana"]), "brat/a.ann")
    save("Nothing is marked here.\n", "brat/b.txt")
    save("[entities]\nLOC\n", "brat/annotation.conf")
    folder = save("", "brat/b.ann").parent
    assert marked(folder) == ([("Dana", "PER"), *OSLO], "")
    assert len(list(hmmtag.read(folder))) == 3


def test_brat_annotations_need_their_text(marked, save):
    with pytest.raises(CorpusError, match=r"no \.txt file"):
        marked(save("T1\tLOC 0 4\tOslo\n", "alone.ann"))


def test_a_damaged_line_of_brat_is_not_passed_over(marked, save):
    save(TEXT, "a.txt")
    assert marked(save(" T1\tLOC 14 18\tOslo\n", "a.ann"), format="brat") == (OSLO, "")
    with pytest.raises(CorpusError, match="expected an entity"):
        marked(save("T1\tPER 0 4\tDana\n+T2\tLOC 14 18\tOslo\n", "a.ann"), format="brat")
