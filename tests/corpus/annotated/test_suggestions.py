"""Suggestions have the form and the units that each tool imports, and read back as they were."""

import json
import random
from pathlib import Path

import pytest

import hmmtag
from hmmtag.corpus.io import files

INPUTS = Path(__file__).parents[2] / "inputs/annotations"
TOOLS = ["doccano", "label-studio", "prodigy"]
TEXT = "🎉 Dana Whitlock moved to Oslo."
NAMES = ["Dana Whitlock", "Oslo", "Zoë  O'Neil", "Siemens", "𝐃ana", "Łódź", "New\xa0York", "東京"]
FILLERS = [
    *["moved to", "met", "don't", ".", "!", '"', "\\", "\n", "\r\n", "\r", "\t", "   ", "\x1a"],
    *[
        "🎉",
        "🎉🎉🎉",
        "👩\u200d👧",
        "e\u0301",
        "\u2028",
        "\x85",
        "\u200b",
        "\ufeff",
        "\u202e",
        "שלום",
    ],
]


@pytest.fixture(scope="module")
def tagger():
    return hmmtag.load("en-ner")


@pytest.fixture
def suggest(tagger):
    """Return the records that `tag` writes for a tool."""

    def suggest(path, to, tagger=tagger, **options):
        output = b"".join(hmmtag.tag_files(tagger, path, to=to, **options)).decode()
        if to == "label-studio":
            return json.loads(output)
        return list(map(json.loads, output.splitlines()))

    return suggest


def exported(tasks, tool):
    """Return the file that a tool gives once every suggestion has been accepted."""
    if tool == "label-studio":
        return json.dumps([{"data": t["data"], "annotations": t["predictions"]} for t in tasks])
    added = {"answer": "accept"} if tool == "prodigy" else {"Comments": []}
    return "".join(json.dumps(task | added, ensure_ascii=False) + "\n" for task in tasks)


def fields_of(task):
    return task.get("data", task)


def spans_in(task, tool):
    """Cut each span out of its text, counting as the tool does."""
    text = fields_of(task)["text"]
    if tool == "doccano":
        units = text.encode("utf-16-le")
        return [(units[2 * a : 2 * b].decode("utf-16-le"), type_) for a, b, type_ in task["label"]]
    if tool == "prodigy":
        return [(text[span["start"] : span["end"]], span["label"]) for span in task["spans"]]
    values = [result["value"] for result in task["predictions"][0]["result"]]
    return [(text[value["start"] : value["end"]], *value["labels"]) for value in values]


def random_text(rng):
    def any_character():
        code = rng.randrange(1, rng.choice([0x80, 0x3000, 0x20000, 0x110000]))
        return "\ufffd" if 0xD800 <= code <= 0xDFFF else chr(code)

    pieces = (
        rng.choice([*NAMES, *FILLERS, *(any_character() for _ in range(6))]) for _ in range(20)
    )
    return "".join(piece + rng.choice(["", " ", " "]) for piece in pieces)[: rng.randint(0, 120)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("tool", TOOLS)
def test_suggestions_for_any_text_read_back_as_the_same_spans(
    tagger, suggest, save, save_lines, marked, tool, seed
):
    rng = random.Random(seed)
    texts = [random_text(rng) for _ in range(200)]
    documents = list(tagger.annotate_many(texts))
    expected = [[(entity.text, entity.type) for entity in one.entities] for one in documents]
    assert sum(map(len, expected)) > 200

    tasks = suggest(save_lines(*({"body": text} for text in texts)), tool, text_column="body")
    assert [fields_of(task)["text"] for task in tasks] == texts
    assert [spans_in(task, tool) for task in tasks] == expected
    export = save(exported(tasks, tool), "export")
    assert marked(export) == ([span for spans in expected for span in spans], "")
    assert hmmtag.evaluate(tagger, hmmtag.read(export)).entities.f1 == 1


def test_the_form_of_doccano(suggest, save):
    tasks = suggest(save(f"{TEXT}\n\nIt rains.\n"), "doccano")
    assert tasks == [
        {"text": TEXT, "label": [[3, 16, "PER"], [26, 30, "LOC"]]},
        {"text": "It rains.", "label": []},
    ]


def test_the_form_of_label_studio(suggest, save):
    [task] = suggest(save(TEXT), "label-studio", only="LOC")
    value = {"start": 25, "end": 29, "text": "Oslo", "labels": ["LOC"]}
    result = {"id": "1-1-25", "from_name": "label", "to_name": "text", "type": "labels"}
    prediction = {"model_version": "hmmtag", "result": [{**result, "value": value}]}
    assert task == {"data": {"text": TEXT}, "predictions": [prediction]}


def test_the_tokens_of_prodigy_spell_the_text_and_fit_the_spans(suggest, save_lines):
    rng = random.Random(0)
    path = save_lines(*({"text": random_text(rng)} for _ in range(100)))
    for task in suggest(path, "prodigy", text_column="text"):
        text, tokens = task["text"], task["tokens"]
        assert "".join(token["text"] + " " * token["ws"] for token in tokens) == text
        for number, token in enumerate(tokens):
            assert (token["id"], token["text"]) == (number, text[token["start"] : token["end"]])
        for span in task["spans"]:
            assert tokens[span["token_start"]]["start"] == span["start"]
            assert tokens[span["token_end"]]["end"] == span["end"]


@pytest.mark.parametrize("jobs", [1, 3])
def test_label_studio_gets_one_array_however_many_batches(suggest, save, monkeypatch, jobs):
    monkeypatch.setattr(files, "BATCH_BYTES", 50)
    paths = [save("", "empty"), save("\n" * 99 + f"{TEXT}\n" * 20), save(TEXT, "more")]
    tasks = suggest(paths, "label-studio", jobs=jobs)
    ids = {result["id"] for task in tasks for result in task["predictions"][0]["result"]}
    assert (len(tasks), len(ids)) == (21, 42)
    assert suggest(paths[0], "label-studio") == []


def test_confidence_is_written_as_the_score(tagger, suggest, save):
    sure = [round(one.confidence, 4) for one in tagger.annotate(TEXT, confidence=True).entities]
    [task] = suggest(save(TEXT), "prodigy", confidence=True)
    assert [span["score"] for span in task["spans"]] == sure
    [prediction] = suggest(save(TEXT), "label-studio", confidence=True)[0]["predictions"]
    assert [result["score"] for result in prediction["result"]] == sure
    assert prediction["score"] == min(sure)


@pytest.mark.parametrize("tool", TOOLS)
def test_other_fields_are_kept(suggest, save, save_lines, tool):
    others = {"id": 7, "meta": {"tags": ["a"], "seen": None}, "answer": "Yes"}
    [task] = suggest(save_lines({**others, "note": TEXT}), tool, text_column="note")
    assert fields_of(task).items() >= {**others, "text": TEXT}.items()
    assert "note" not in fields_of(task)
    [task] = suggest(save(f"id,text,review\n7,short,{TEXT}\n"), tool, text_column="review")
    assert fields_of(task).items() >= {"id": "7", "source_text": "short", "text": TEXT}.items()
    [task] = suggest(save_lines({"id": 7, "words": TEXT.split()}), tool)
    assert fields_of(task).items() >= {"id": 7, "text": TEXT}.items()


def test_a_column_of_classes_does_not_take_the_place_of_the_spans(suggest, save):
    [task] = suggest(save("text,label\nWe met in Oslo.,good\n"), "doccano", text_column="text")
    assert task == {"text": "We met in Oslo.", "label": [[10, 14, "LOC"]], "source_label": "good"}


def test_each_of_several_fields_is_a_task(suggest, save):
    record = {"id": 1, "subject": "We met in Oslo.", "note": {"text": "We met in Lisbon."}}
    path = save(json.dumps([record, record]))
    tasks = suggest(path, "label-studio", text_column=["subject", "note.text"])
    assert [task["data"]["field"] for task in tasks] == ["subject", "note.text"] * 2
    assert tasks[1]["data"] == {**record, "field": "note.text", "text": "We met in Lisbon."}
    assert spans_in(tasks[1], "label-studio") == [("Lisbon", "LOC")]
    assert len({task["predictions"][0]["result"][0]["id"] for task in tasks}) == 4


@pytest.mark.parametrize("tool", TOOLS)
def test_a_web_page_gives_its_visible_text(suggest, save, tool):
    [task] = suggest(save("<html><p>Tea &amp; cake in <b>Oslo</b>.</p></html>"), tool)
    assert fields_of(task)["text"] == "Tea & cake in Oslo."
    assert spans_in(task, tool) == [("Oslo", "LOC")]


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize("name", ["doccano-utf16.jsonl", "label-studio.json", "prodigy.jsonl"])
def test_the_old_spans_of_an_export_do_not_come_back_as_gold(suggest, save, marked, name, tool):
    tasks = suggest(INPUTS / name, tool, only="LOC")
    assert marked(save(exported(tasks, tool))) == ([("Oslo", "LOC"), ("Lisbon", "LOC")], "")


def test_an_export_keeps_its_fields(suggest):
    tasks = suggest(INPUTS / "doccano-utf16.jsonl", "prodigy")
    assert [task["id"] for task in tasks] == [0, 1, 2]
    assert tasks[0]["source_label"] == [[5, 18, "PER"], [28, 32, "LOC"]]


def test_each_text_of_a_brat_folder_is_one_task(suggest):
    texts = [(INPUTS / "brat" / name).read_text() for name in ("a.txt", "b.txt")]
    assert [task["text"] for task in suggest(INPUTS / "brat", "doccano")] == texts


def test_a_model_without_entities_suggests_only_the_tags_that_are_named(suggest, save):
    path, tagger = save("We left Oslo."), hmmtag.train([[("We", "PRON"), ("left", "VERB")]])
    with pytest.raises(hmmtag.OptionError, match="-m en-ner"):
        suggest(path, "doccano", tagger=tagger)
    assert suggest(path, "doccano", tagger=tagger, only="PRON")[0]["label"][0] == [0, 2, "PRON"]


@pytest.mark.parametrize("option", [{"nbest": 2}, {"confidence": True}])
def test_what_has_no_place_is_refused(suggest, save, option):
    with pytest.raises(hmmtag.OptionError, match="has no place for"):
        suggest(save(TEXT), "doccano", **option)
