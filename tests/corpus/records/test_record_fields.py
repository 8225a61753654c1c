"""Several text fields, nested fields, and arrays of records."""

import json
import random
import re

import pytest

import hmmtag
from hmmtag.corpus.batches import deferred_batches
from hmmtag.corpus.io import files
from hmmtag.corpus.options import ReadOptions
from hmmtag.errors import CorpusError, HmmtagWarning
from hmmtag.support import limits

pytestmark = pytest.mark.filterwarnings("error")

TICKETS = "id,subject,field,body\n1,José called,x,It rains. Oslo waits.\n2,,y,New York\n"
BOTH = ["subject", "body"]


def test_a_table_names_the_field(output):
    lines = output(TICKETS, text_column=BOTH).decode().splitlines()
    assert [line.split(",", 1)[1] for line in lines] == [
        "line,field,start,end,text,tag,id,source_field",
        "2,subject,0,4,José,PER,1,x",
        "2,body,10,14,Oslo,LOC,1,x",
        "3,body,0,8,New York,LOC,2,y",
    ]


def test_json_lines_has_for_each_field_what_it_has_for_one(output):
    def objects(fields):
        lines = output(TICKETS, text_column=fields, to="jsonl").splitlines()
        return [json.loads(line)["hmmtag"] for line in lines]

    pairs = zip(objects("subject"), objects("body"), strict=True)
    assert objects([2, "BODY"]) == [{"subject": first, "body": second} for first, second in pairs]


def test_a_page_names_the_field(output):
    page = output(TICKETS, text_column=BOTH, to="html").decode()
    assert re.findall(r"<b><bdi>(\w+).*?id</bdi>: <bdi>(\d)", page) == [
        (field, number) for number in "12" for field in BOTH
    ]


def test_a_record_is_one_document(save):
    [make] = deferred_batches(save(TICKETS), ReadOptions(), None, BOTH)
    assert make().text.document_starts.tolist() == [0, 8, 10]


def test_max_sentences_keeps_the_last_record_whole(output):
    records = json.dumps([{"a": "Oslo", "b": "José"}] * 3)
    lines = output(records, text_column=["a", "b"], max_sentences=3).splitlines()
    words = [[field["words"] for field in json.loads(line)["hmmtag"].values()] for line in lines]
    assert words == [[["Oslo"], ["José"]], [["Oslo"], []]]


def test_a_nested_field(output, rows):
    record = {"id": 1, "note": {"by": "Al", "body": {"text": "Oslo"}}, "more": {"a": 1}}
    tagged = json.loads(output(json.dumps(record), text_column="note.body.text"))
    assert tagged.pop("hmmtag")["words"] == ["Oslo"] and tagged == record
    [row] = rows(json.dumps(record), text_column="note.body.text")
    assert list(row.items())[6:] == [("id", "1"), ("note.by", "Al"), ("more", '{"a": 1}')]


@pytest.mark.parametrize("order", [1, -1])
def test_a_key_with_a_dot_comes_before_a_nested_field(rows, order):
    record = dict([("a.b", "Oslo"), ("a", {"b": "José"})][::order])
    assert [row["text"] for row in rows(json.dumps(record), text_column="a.b")] == ["Oslo"]


def test_a_missing_nested_field_is_empty(rows):
    records = json.dumps([{"a": None}, {"a": {"b": "Oslo"}}, {"a": {}}, {"a": "José"}, {}])
    with pytest.warns(HmmtagWarning, match='no key "a.b", so took 4 records as empty'):
        assert [row["text"] for row in rows(records, text_column="a.b")] == ["Oslo"]


@pytest.mark.parametrize("seed", range(20))
def test_an_array_gives_what_its_objects_give_as_lines(output, names, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(files, "BATCH_BYTES", rng.choice([7, 50, 2**20]))
    values = [*names, '"}],\\\n😀', None, -1.5e-9, True]
    records = [
        {"text": rng.choice(values), "more": [rng.choice(values), {"a": rng.choice(values)}]}
        for _ in range(10)
    ]
    array = json.dumps(records, indent=rng.choice([None, 2]), ensure_ascii=rng.random() < 0.5)
    data = array.replace("\n", rng.choice(["\n", "\r\n"])).encode(rng.choice(["utf-8", "utf-16"]))
    found, expected = (
        [json.loads(line) for line in output(content, text_column="text").splitlines()]
        for content in (data, "\n".join(map(json.dumps, records)))
    )
    assert len(found) == 10 and found == expected


def test_an_array_on_one_line_is_streamed(save, finder, monkeypatch):
    monkeypatch.setattr(files, "BATCH_BYTES", 200)
    monkeypatch.setattr(limits, "MAX_LINE_LENGTH", 1000)
    path = save(json.dumps([{"text": "Oslo waits. So do we."}] * 100))
    pieces = list(hmmtag.tag_files(finder, path, text_column="text", to="conllu"))
    assert len(pieces) > 10
    ids = re.findall(r"sent_id = (.*)", b"".join(pieces).decode())
    assert ids == [f"{record}-{place}" for record in range(1, 101) for place in (1, 2)]


def test_an_empty_array(output):
    assert output("[ ]\n", text_column="text") == b""


@pytest.mark.parametrize(
    ("content", "fields", "message"),
    [
        ('[\n{"text": "a"},\n]', "text", "input:3: the array has a comma after its last"),
        ('[{"text": "a"}\n{"text": "b"}]', "text", "input:2: expected a comma"),
        ('[{"text": "a"},\n{"text": "b', "text", "input:2: this is not valid JSON"),
        ('[{"text": "a"}\n', "text", "the JSON array is not closed"),
        ('[{"text": "a"}]\nmore', "text", "input:2: expected nothing after the array"),
        ('["a", "b"]', "text", "input:1: expected a JSON object"),
        ('// Notes\n[{"text": "a"}]', "text", "input:1: expected a JSON object"),
        ('[{"text": "a", "b": ' + "[" * 100_000, "text", "depth is over the limit"),
        ('{"a": {"b": "c"}}', "a", 'expected a string.*\n.*--text-column "a.b"'),
        ('{"a": {"b": "c"}}', "a.c", 'no key "a.c"\n.*"a.b"'),
        ('{"data": [{"text": "a"}]}', "data", "the objects in this list"),
        (TICKETS, ["body", "4"], 'names "body" twice'),
        (TICKETS, ["body", "title"], 'no column "title"'),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_name_their_line(output, content, fields, message):
    with pytest.raises(CorpusError, match=message):
        output(content, text_column=fields)


def test_a_second_column_of_the_same_name_gets_a_hint_that_works(output):
    table = "id,text,text\n1,Oslo waits.,José called\n"
    with pytest.warns(HmmtagWarning, match="column 3 is also named .* add --text-column 3"):
        assert "José" in output(table, text_column="text", to="redacted").decode()
    assert "José" not in output(table, text_column=["text", 3], to="redacted").decode()
