"""--to redacted changes the entities, and no other byte."""

import csv
import io
import json
import random
import re

import pytest

import hmmtag
from hmmtag.corpus.io import files
from hmmtag.errors import CorpusError, OptionError

pytestmark = pytest.mark.filterwarnings("error")

WORDS = ["we", "don't", '"so"', "a;b", "\\", "😀", "[sic]", "é"]
GAPS = [" ", " ", "  ", "\t", "\xa0", ", ", ". ", "\n", "\r\n", " \n \n", "\r", "\f", "\u2028"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-32"]


@pytest.fixture
def redacted(output):
    return lambda content, **options: output(content, to="redacted", **options)


@pytest.fixture
def rng(seed, monkeypatch):
    rng = random.Random(seed)
    monkeypatch.setattr(files, "BATCH_BYTES", rng.choice([16, 50, 2**20]))
    return rng


@pytest.fixture(scope="module")
def en_ner():
    return hmmtag.load("en-ner")


def random_text(rng, names):
    """Return a text, and the same with a placeholder for each name."""
    text = hidden = rng.choice(["", " "])
    for word in rng.choices([*names, *WORDS], k=rng.choice([0, 1, 5, 20])):
        gap = rng.choice(GAPS)
        text += word + gap
        hidden += (f"[{names[word]}]" if word in names else word) + gap
    return text, hidden


def put_back(text, entities):
    found = iter(entities)
    restored = re.sub(r"\[(?:PER|LOC|ORG|MISC)\]", lambda _: next(found), text)
    assert next(found, None) is None
    return restored


@pytest.mark.parametrize("seed", range(40))
def test_plain_text(redacted, names, rng):
    text, hidden = random_text(rng, names)
    encoding, paragraphs = rng.choice(ENCODINGS), rng.random() < 0.5
    text, hidden = "So " + text, "So " + hidden
    found = redacted(text.encode(encoding), format="text", paragraphs=paragraphs)
    assert found == hidden.encode(encoding)


@pytest.mark.parametrize("seed", range(20))
def test_putting_a_models_entities_back_gives_the_input(en_ner, save, names, rng):
    text = "".join(random_text(rng, names)[0] for _ in range(5)) + "\nWe met Ada Lovelace.\n"
    text = re.sub(r"\r(?!\n)", " ", text)  # Lines are then counted at LF alone.
    path = save(text)
    copy, table = (
        b"".join(hmmtag.tag_files(en_ner, path, format="text", to=to)).decode()
        for to in ("redacted", "jsonl")
    )
    lines = text.split("\n")
    entities = [
        lines[sentence["line"] - 1][slice(*entity["offsets"])]
        for sentence in map(json.loads, table.split("\n")[:-1])
        for entity in sentence["entities"]
    ]
    assert entities and put_back(copy, entities) == text


@pytest.mark.parametrize("seed", range(30))
def test_tables(redacted, names, rng):
    cells = [[random_text(rng, names) for _ in range(2)] for _ in range(8)]
    dialect = {
        "delimiter": rng.choice(",;\t"),
        "lineterminator": "\r\n",
        "quoting": rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    }
    title, encoding = rng.choice(["", "Oslo\n\n"]), rng.choice(ENCODINGS)

    def table(side):
        file = io.StringIO()
        rows = [[i, a[side], "Oslo", b[side]] for i, (a, b) in enumerate(cells)]
        csv.writer(file, **dialect).writerows([["id", "a", "kept", "b"], *rows])
        return (title + file.getvalue()).encode(encoding)

    assert redacted(table(0), text_column=["b", "a"]) == table(1)


@pytest.mark.parametrize("seed", range(40))
def test_json(redacted, names, rng):
    texts = [[random_text(rng, names) for _ in range(2)] for _ in range(8)]
    is_array, end, encoding = rng.random() < 0.5, rng.choice(["\n", "\r\n"]), rng.choice(ENCODINGS)
    style = {
        "ensure_ascii": rng.random() < 0.5,
        "indent": rng.choice([None, 2]) if is_array else None,
    }

    def file(side):
        records = [{"a": a[side], "in": {"kept": ["Oslo"], "b": b[side]}} for a, b in texts]
        lines = [json.dumps(value, **style) for value in ([records] if is_array else records)]
        return "\n\n".join(lines).replace("\n", end).encode(encoding)

    assert redacted(file(0), text_column=["in.b", "a"]) == file(1)


def test_a_page_keeps_its_markup_and_its_encoding(redacted):
    page = "<html><meta charset=cp1251>\r\n<p title=Oslo>Да, <b>{}</b>{} of {}&hellip;<!-- Oslo -->"
    found = redacted(page.format("Dana", "\n Whitlock", "Harbin &amp; Sons").encode("cp1251"))
    assert found == page.format("[PER]", "", "[ORG]").encode("cp1251")


def test_html_in_a_field(redacted):
    record = r'{{"text": "<a href=\"\/x\">\ud83d\ude00 {}<\/a>{} in {}"}}'
    given = record.format("Sean", " O&#39;Rourke", r"New\u00a0York")
    found = redacted(given, text_column="text", format="html")
    assert found.decode() == record.format("[PER]", "", "[LOC]")


def test_a_name_may_be_wrapped(redacted):
    assert redacted("to New\r\nYork,\r\nthen", paragraphs=True) == b"to [LOC],\r\nthen"


def test_a_list_or_a_form_is_not_taken_for_a_corpus(redacted):
    assert redacted("Oslo\nJosé\nOslo\n") == b"[LOC]\n[PER]\n[LOC]\n"
    assert redacted("Name:\tJosé\nCity:\tOslo\n") == b"Name:\t[PER]\nCity:\t[LOC]\n"


def test_only_some_types(redacted):
    assert redacted("José is in Oslo now", only="PER") == b"[PER] is in Oslo now"


def test_a_number_that_is_redacted_becomes_a_string(save, finder):
    tagger = finder.with_options(rules=[save("/\\d+/\tID\n", "rules")])
    copy = hmmtag.tag_files(tagger, save('{"text": 5550100}'), text_column="text", to="redacted")
    assert b"".join(copy) == b'{"text": "[ID]"}'


def test_several_files_make_one_valid_file(save, finder):
    def joined(*contents):
        paths = [save(content, str(i)) for i, content in enumerate(contents)]
        return b"".join(hmmtag.tag_files(finder, paths, text_column="text", to="redacted"))

    second = "id,text\n2,José\n".encode("utf-16")
    assert joined("id,text\n1,Oslo", second) == b"id,text\n1,[LOC]\n2,[PER]\n"
    with pytest.raises(CorpusError, match="other columns"):
        joined("id,text\n1,Oslo\n", "text,id\nOslo,2\n")
    with pytest.raises(CorpusError, match="a JSON array cannot follow a JSON array"):
        joined('[{"text": "a"}]', '[{"text": "b"}]')


@pytest.mark.parametrize(
    ("content", "options", "error", "message"),
    [
        ("Oslo\tNNP\nis\tVBZ\n\nIt\tPRP\n", {}, CorpusError, "reads as columns\n.*--format text"),
        ('{"text": "Oslo", "text": "a"}', {"text_column": "text"}, CorpusError, '"text" twice'),
        ("Oslo", {"max_sentences": 1}, OptionError, "leave out --max-sentences"),
        ("Oslo", {"confidence": True}, OptionError, "confidence"),
    ],
)
def test_what_cannot_be_redacted_is_refused(redacted, content, options, error, message):
    with pytest.raises(error, match=message):
        redacted(content, **options)
