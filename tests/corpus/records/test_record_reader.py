"""Reading the records of CSV, TSV and JSON Lines, as people save them."""

import contextlib
import csv
import gzip
import io
import json
import os
import random
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

from hmmtag.corpus.io import files
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.records import _rows
from hmmtag.corpus.records.read_records import joined_texts, read_records
from hmmtag.errors import CorpusError, HmmtagWarning
from hmmtag.support import limits

pytestmark = pytest.mark.filterwarnings("error")


def records_in(path, column="text", **options):
    """Yield the line, the text and the fields of each record."""
    for _, records in read_records([str(path)], [column], ReadOptions(**options)):
        block, bounds = joined_texts(records)
        for i, (start, end) in enumerate(pairwise(records.bounds)):
            fields = {
                records.names[records.name_ids[at]]: records.values[at] for at in range(start, end)
            }
            if records.is_json:
                fields = {name: json.loads(value) for name, value in fields.items()}
            yield records.lines[i], block[bounds[i] : bounds[i + 1] - 1], fields


@pytest.fixture
def texts(save):
    def texts(content, column="text", **options):
        return [text for _, text, _ in records_in(save(content), column, **options)]

    return texts


def random_text(rng):
    return "".join(rng.choices('ab "",;|\t\né\\😀=', k=rng.choice([0, 1, 3, 30])))


@pytest.mark.parametrize("seed", range(60))
def test_what_the_csv_module_writes_is_read_back(save, monkeypatch, seed):
    warnings.filterwarnings("ignore", ".* though they look like rows")
    rng = random.Random(seed)
    monkeypatch.setattr(files, "BATCH_BYTES", rng.choice([16, 50, 2**20]))
    names = rng.sample(["id", "text", "note"], 3)
    rows = [{"id": str(i), "text": random_text(rng), "note": random_text(rng)} for i in range(20)]
    file, lines = io.StringIO(), []
    file.write(rng.choice(["", "Reviews of boats\n\n"]))
    writer = csv.DictWriter(
        file,
        names,
        delimiter=rng.choice(",;|\t"),
        lineterminator=rng.choice(["\n", "\r\n"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    writer.writeheader()
    for row in rows:
        lines.append(file.getvalue().count("\n") + 1)
        writer.writerow(row)
    data = file.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    path = save(rng.choice([data, gzip.compress(data)]))
    column = rng.choice(["text", "TEXT", str(names.index("text") + 1)])
    expected = [(line, row["text"], row) for line, row in zip(lines, rows, strict=True)]
    assert list(records_in(path, column)) == expected


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("text\nHi, you\nOne; two\n", ["Hi, you", "One; two"]),
        ('text\n"Hi,\nyou"\n""\n"Go," she said\n', ["Hi,\nyou", "", '"Go," she said']),
        ('id,text\r\n1,"a\r\nb"\r\n', ["a\r\nb"]),
        ("id,text\r1,a\r2,b", ["a", "b"]),
        ("id,text\r\r\n1,a\r\r\n", ["a"]),
        ('id, text\n1, "a, b" \n2, c\n', ["a, b", "c"]),
        ("id,text\n1, a\n", [" a"]),
        ("sep=;\nid;text\n1,5;a\n", ["a"]),
        ("text\n\nid,text\n1,a\n2,b\n", ["a", "b"]),
        ("Reviews,,\n,,\nid,text,\n1,a,\n,,\n\n2,b,\n\x1a", ["a", "b"]),
        ("id,text\n1,a\n\ufeffid,text\n2,b\n", ["a", "b"]),
        ('id,text\n1,a 5" nail\n2,"Go" she said\n', ['a 5" nail', '"Go" she said']),
        ('id\ttext\n1\t"Hi\n2\ta "b"\n3\t"end', ['"Hi', 'a "b"', '"end']),
        ('id\ttext\n1\t"Hi\nyou"\n', ["Hi\nyou"]),
        ("Reviews, March\nname,text\nAl,a\n", ["a"]),
        ("Author,Al\n\nname,text\nAl,a\n", ["a"]),
        ("Author,Al\nid,text\n1,a\n", ["a"]),
        ("id,text\n", []),
        ("", []),
        ("\n \n", []),
    ],
)
def test_tables(texts, content, expected):
    assert texts(content) == expected


def test_a_very_long_cell(texts, monkeypatch):
    monkeypatch.setattr(files, "BATCH_BYTES", 1000)
    text = "A long line.\n" * 30_000
    assert texts(f'id,text\n1,"{text}"\n2,b\n') == [text, "b"]
    monkeypatch.setattr(limits, "MAX_LINE_LENGTH", 100_000)
    with pytest.raises(CorpusError, match=r"input:2: a quoted cell is over the limit"):
        texts(f'id,text\n1,"{text}"\n2,b\n')


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("1,Good boat\n2,Bad boat\n", ["Good boat", "Bad boat"]),
        ("ham\tSee you at six.\nspam\tWin now\n", ["See you at six.", "Win now"]),
        ("ham\tOk\nham\tFine\n", ["Ok", "Fine"]),
        ("label\tbody\nham\tOk\n", ["Ok"]),
        ("No.,What did you think of it?\n1,Good\n", ["Good"]),
        ("Reviews,\nid,text\n1,Good\n", ["Good"]),
        (",text\n0,Good\n", ["Good"]),
    ],
)
def test_a_number_finds_out_whether_there_is_a_header(texts, content, expected):
    assert texts(content, "2") == expected


def test_a_large_number_may_be_a_name(texts):
    assert texts("id,2024\n1,a\n", "2024") == ["a"]


def test_a_doubtful_header_is_named(texts):
    with pytest.warns(HmmtagWarning, match='input:1: took "Ann,Good boat" for the header'):
        assert texts("Ann,Good boat\nBo,Bad boat\n", "2") == ["Bad boat"]


def test_quotes_that_may_swallow_rows_are_named(texts):
    with pytest.warns(HmmtagWarning, match="input:2: took several lines for one quoted cell"):
        assert texts('id\ttext\n1\t"Hi\n2\tyou"\n') == ["Hi\n2\tyou"]


@pytest.mark.parametrize("separator", ",;|")
@pytest.mark.parametrize("end", ["", "\n", "\n3,Rome\n"])
def test_quotes_that_may_swallow_rows_of_csv_are_named(texts, separator, end):
    content = f'id,text\n1,"We love Paris\n2,John wants the 12"{end}'.replace(",", separator)
    with pytest.warns(HmmtagWarning, match="input:2: took several lines for one quoted cell"):
        texts(content)


def test_prose_of_several_lines_is_not_taken_for_rows(texts):
    prose = ["Good boat\nHowever, it leaks", "Thanks\nYours,\nAl"]
    assert texts(f'id,text\n1,"{prose[0]}"\n2,"{prose[1]}"\n') == prose


@pytest.mark.parametrize("first", ["a1,london", "x,y", "N/A,Good boat", "A1,It is a good boat."])
def test_a_first_record_is_never_dropped_in_silence(texts, first):
    below = "a2" if first[0].islower() else "2"
    with pytest.warns(HmmtagWarning, match=f'took "{first}" for the header'):
        texts(f"{first}\n{below},We love Paris.\n", "2")


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("sep=;\r\ntext;price, EUR\r\nAda left.;1,50\r\nBo too.;2,00\r\n", "1"),
        ('\ufeff"sep=;"\nAda left.;1,50\nBo too.;2,00\n', "1"),
        ("SEP=^\nid^text\n1^Ada left.\n2^Bo too.\n", "text"),
        ("sep=\t\n1,5\tAda left.\n2,5\tBo too.\n", "2"),
    ],
)
def test_the_line_that_names_the_separator_is_obeyed(texts, content, column):
    assert texts(content, column) == ["Ada left.", "Bo too."]


@pytest.mark.parametrize("batch_bytes", [100, 2**20])
def test_a_column_without_a_name_may_be_filled_late(save, monkeypatch, batch_bytes):
    monkeypatch.setattr(files, "BATCH_BYTES", batch_bytes)
    path = save("id,text,,\n" + "1,a,,\n" * 120 + "2,b,late,\n")
    runs = [records for _, records in read_records([str(path)], ["text"], ReadOptions())]
    assert runs[0].table_names == ["id", "column_3"]
    assert list(records_in(path))[-1][2] == {"id": "2", "text": "b", "column_3": "late"}


@pytest.mark.parametrize("line", ['He said ""no"".\n', 'end","start\n'])
def test_a_long_row_is_scanned_only_a_few_times(save, monkeypatch, line):
    monkeypatch.setattr(files, "BATCH_BYTES", 2**14)
    content = 'id,text\n1,"' + line * 300_000 + '"\n'
    scan, sizes = _rows.scan, []

    def counting_scan(data, *how):
        sizes.append(len(data))
        return scan(data, *how)

    monkeypatch.setattr(_rows, "scan", counting_scan)
    with contextlib.suppress(CorpusError):  # The second row has too many cells.
        list(records_in(save(content)))
    assert len(content) < sum(sizes) < 5 * len(content)


def test_a_stray_quote_does_not_hold_back_a_large_tsv_file(save):
    path = save('id\ttext\n1\t"Hi\n' + "2\tA line of ordinary text.\n" * 200_000)
    sizes = [len(records) for _, records in read_records([str(path)], ["text"], ReadOptions())]
    assert sum(sizes) == 200_001 and max(sizes) < 100_000


def test_every_column_gets_a_name_of_its_own(save):
    [(_, _, fields)] = records_in(save(",a,text,a\n0,1,2,3\n"))
    assert fields == {"column_1": "0", "a": "1", "text": "2", "a_4": "3"}


def test_a_short_row_is_kept_with_a_warning(texts):
    with pytest.warns(HmmtagWarning, match="input:3: found 2 rows with fewer than 3 cells"):
        assert texts("id,text,n\n1,a,1\n2,b\n3\n4,d,1\n") == ["a", "b", "", "d"]


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        ("Title\nid;body\n1;a\n", "text", r'input:2: there is no column "text"\n.*"id", "body"'),
        ("id,kind,body\n1,text,a\n", "text", r'no column "text"\n.*"id", "kind", "body"'),
        ("kind,body\ntext,a\nfilm,b\n", "text", r'no column "text"\n.*"kind", "body"'),
        ("id,body\n1,a\n", "3", r'no column "3"\n.*2 columns'),
        ("id,body\n1,a\n", "0", r'no column "0"'),
        ("body\nHi, you\nOh, no\n", "1", "a title or the only column"),
        ("id,text\n1,a\n2,Hi, you\n", "text", r"input:3: expected 2 cells, found 3\n.*quotes"),
        ('id,text\n1,a\n2,"Hi\n3,b\n', "text", "input:3: a quote in this row is not closed"),
        ('id,text\n1,"Hi\n2,"b"\n', "text", "input:2: a quote in this row is not closed"),
        ('{"id": 1, "body": "a"}\n', "text", r'input:1: there is no key "text"\n.*"id", "body"'),
        ('{"text": "a"}\n{"text": ["a"]}\n', "text", "input:2: expected a string"),
        ('{"text": "a"}\n\n{"text": "b",}\n', "text", "input:3: expected a JSON object"),
        ('// Reviews\n{"id": 1, "text": "a"}\n', "text", "input:1: expected a JSON object"),
        ('{\n "text": "a"\n}\n', "text", "one whole object on each line"),
        ('{"text": "a", "b": ' + "[" * 2000 + "]" * 2000 + "}", "text", "depth is over the limit"),
    ],
)
def test_faults_name_their_line(texts, content, column, message):
    with pytest.raises(CorpusError, match=message):
        texts(content, column)


def random_value(rng, depth=2):
    values = [random_text(rng), None, True, False, -1, 2.5e-30, 10**30]
    if depth:
        items = [random_value(rng, depth - 1) for _ in range(rng.randrange(3))]
        values += [items, {random_text(rng): item for item in items}]
    return rng.choice(values)


@pytest.mark.parametrize("seed", range(20))
def test_what_the_json_module_writes_is_read_back(save, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(files, "BATCH_BYTES", rng.choice([16, 2**20]))
    objects = [
        {key: random_value(rng) for key in rng.sample(["a", "é", '"', ""], rng.randrange(4))}
        | {"text": random_text(rng) + "\x00\x08\x0c"}
        for _ in range(20)
    ]
    separators = rng.choice([(",", ":"), (" , ", " : ")])
    lines = [json.dumps(o, ensure_ascii=rng.random() < 0.5, separators=separators) for o in objects]
    expected = [(line, o["text"], o) for line, o in enumerate(objects, 1)]
    assert list(records_in(save(rng.choice(["\n", "\r\n"]).join(lines)))) == expected


def test_a_damaged_line_is_refused_exactly_where_the_json_module_refuses_it(texts):
    rng, refused = random.Random(0), 0
    for _ in range(400):
        line = list(r'{"a": [1.5e3, -0, true, {"b": null}, []], "c": "\u00e9\n", "d": NaN}')
        at = rng.randrange(len(line))
        line[at : at + rng.randrange(2)] = rng.choice(["", *'{}[]",:\\01-+.eu \t'])
        content = '{"text": "a", "more": ' + "".join(line) + "}"
        try:
            json.loads(content)
        except ValueError:
            refused += 1
            with pytest.raises(CorpusError, match="input:1: expected a JSON object"):
                texts(content)
        else:
            assert texts(content) == ["a"]
    assert 100 < refused < 350


def test_values_that_are_not_strings(texts):
    values = ["null", "NaN", "42", r'"\ud83d\ude00 \ud83d"']
    assert texts("\n".join(f'{{"text": {v}}}' for v in values)) == ["", "", "42", "😀 \ufffd"]
    with pytest.warns(HmmtagWarning, match='input:1: no key "text", so took 1 record as empty'):
        assert texts('{"id": 1}\n{"text": "a"}\n') == ["", "a"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@pytest.mark.parametrize(
    ("header", "lines"),
    [("id,text\n", ['1,"a\n', 'b"\n']), ("", ['{"text": "a\\nb"}\n']), ("text\n", ['"a\nb"\n'])],
)
def test_an_open_pipe_is_answered_record_by_record(tmp_path, header, lines):
    os.mkfifo(tmp_path / "pipe")
    answered = threading.Semaphore(0)

    def converse():
        with open(tmp_path / "pipe", "wb", buffering=0) as pipe:
            pipe.write(header.encode())
            for _ in range(2):
                for line in lines:
                    threading.Event().wait(0.01)  # Let each line arrive on its own.
                    pipe.write(line.encode())
                assert answered.acquire(timeout=20), "the reader waited for more"

    with ThreadPoolExecutor() as pool:
        writer, found = pool.submit(converse), []
        for _, text, _ in records_in(tmp_path / "pipe"):
            found.append(text)
            answered.release()
        writer.result()
    assert found == ["a\nb"] * 2
