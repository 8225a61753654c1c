"""Files of rules, as people save them."""

import gzip
import json

import pytest

import hmmtag

TEXT = "Acme, Inc. sold Zoë a Blue Widget."
EXPECTED = [("Acme, Inc.", "ORG"), ("Zoë", "PER"), ("Blue Widget", "PRODUCT")]
TABS = "Acme, Inc.\tORG\nZoë\tPER\nBlue Widget\tPRODUCT\n"
PATTERNS = [
    {"label": "ORG", "pattern": "Acme, Inc.", "id": "acme"},
    {"label": "PER", "pattern": [{"ORTH": "Zoë"}]},
    {"label": "PRODUCT", "pattern": [{"lower": "blue"}, {"text": "Widget"}]},
]
FILES = {
    "plain.tsv": TABS.encode(),
    "windows.txt": TABS.replace("\n", "\r\n").encode("utf-16"),
    "marked.txt": f"# Our names\n\n{TABS}\t\n".encode("utf-8-sig"),
    "packed.tsv.gz": gzip.compress(TABS.encode(), mtime=0),
    "quoted.csv": '"Acme, Inc.",ORG\nZoë, PER\nBlue Widget,PRODUCT,\n'.encode(),
    "header.csv": 'id,Label,Name\n1,ORG,"Acme, Inc."\n2,PER,Zoë\n3,PRODUCT,Blue Widget'.encode(),
    "europe.csv": "name;type\nAcme, Inc.;ORG\nZoë;PER\nBlue Widget;PRODUCT\n".encode(),
    "excel.csv": "sep=;\nAcme, Inc.;ORG\nZoë;PER\nBlue Widget;PRODUCT\n".encode(),
    "expressions.csv": "/Acme,{1,2} Inc\\./,ORG\nZoë,PER\n/Blue \\w+/,PRODUCT\n".encode(),
    "patterns.jsonl": "\n".join(map(json.dumps, PATTERNS)).encode(),
    "patterns.json": json.dumps(PATTERNS, indent=2).encode(),
}


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def saved(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return saved


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_each_form_gives_the_same_rules(found, saved, name):
    assert found(TEXT, [saved(name, FILES[name])]) == EXPECTED


def test_a_list_of_one_type(found, saved):
    saved("firms.csv", 'name\n"Acme, Inc."\n\n Blue Widget \n')
    assert found(TEXT, "ORG=firms.csv") == [("Acme, Inc.", "ORG"), ("Blue Widget", "ORG")]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tsv", "Acme\tORG\n\nZoë\n", "a.tsv:3: expected a name and its type"),
        ("a.txt", "Acme\nZoë\n", "(?s)a.txt:1: .*TYPE=FILE"),
        ("a.csv", "Zoë,PER\nAcme, Inc.,ORG\n", "a.csv:2: expected 2 cells"),
        ("a.tsv", "Zoë\tPER\nAcme\tB-ORG\n", "a.tsv:2: .*no entity type"),
        ("a.tsv", "PER\tZoë\nORG\tAcme\n", "a.tsv:1: the types come before"),
        ("a.csv", "DRUG,aspirin\nDRUG,codeine\nDRUG,insulin\n", "a.csv:1: the types come before"),
        ("a.tsv", "Zoë\tPER\n/(a/\tORG\n", "a.tsv:2: bad regular expression"),
        ("a.jsonl", '\n{"label": "A", "pattern": [{"POS": "X"}]}', 'a.jsonl:2: .*"POS"'),
        ("a.jsonl", '{"label": "A", "pattern": [{"lower": {"IN": []}}]}', "a.jsonl:1: the token"),
        ("a.jsonl", '{"label": "A", "pattern": "a"}\n{"label": "A"}', "a.jsonl:2: expected a"),
        ("a.jsonl", '{"label": "A", "pattern": "a"}\n{"label', "a.jsonl:2: bad JSON"),
    ],
)
def test_a_bad_line_is_named(found, saved, name, content, message):
    with pytest.raises(hmmtag.CorpusError, match=message):
        found(TEXT, saved(name, content))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tsv", "\n", "a.tsv: there are no rules"),
        ("a.tsv", "Acme\tORG\nAcme\tPER\n", "a.tsv:1: .*a.tsv:2 gives it the type PER"),
        ("a.tsv", "Acme\tO\nAcme\tPER\n", "a.tsv:2: .*a.tsv:1 gives it the type O"),
        ("a.tsv", "//\tORG\n", "a.tsv:1: .*covers no word"),
        ("a.tsv", "It rains. It pours\tSONG\n", "a.tsv:1: .*split into sentences"),
        ("a.jsonl", '{"label": "A", "pattern": [{"lower": "Acme"}]}', "a.jsonl:1: .*capital"),
        ("a.jsonl", '{"label": "A", "pattern": [{"text": "a b"}]}', "a.jsonl:1: .*space"),
    ],
)
def test_a_rule_that_can_never_match_gets_a_warning(found, saved, name, content, message):
    with pytest.warns(hmmtag.HmmtagWarning, match=message):
        found(TEXT, saved(name, content))


@pytest.mark.parametrize("source", [3, [None], {"Acme": 3}, "ORG=", "missing.tsv", "de"])
def test_a_bad_source(found, source):
    with pytest.raises(hmmtag.HmmtagError):
        found(TEXT, source)


def test_a_table_is_no_list_of_names(found, saved):
    with pytest.raises(hmmtag.CorpusError, match=r"(?s)a.csv:1: .*leave out ORG="):
        found(TEXT, "ORG=" + saved("a.csv", "Acme,ORG\n"))


def test_types_in_any_script(found):
    rules = {"Acme": "संस्था", "Zoë": "PERSO\u0308N", "Widget": "PERSÖN"}
    assert [type_ for _, type_ in found(TEXT, rules)] == ["संस्था", "PERSÖN", "PERSÖN"]


def test_types_that_differ_only_in_case_get_a_warning(found):
    with pytest.warns(hmmtag.HmmtagWarning, match="rules:2: the types org and ORG"):
        found(TEXT, {"Acme": "ORG", "Zoë": "org"})


def test_hints_about_the_encoding_can_be_followed(found, saved):
    with pytest.warns(hmmtag.HmmtagWarning, match="Windows-1252; if that is wrong, save it as"):
        assert found(TEXT, saved("a.tsv", TABS.encode("cp1252"))) == EXPECTED
    with pytest.raises(hmmtag.CorpusError, match="Hint: save it as text in UTF-8"):
        found(TEXT, saved("b.tsv", "北京大学\tORG\n清华大学\tORG\n".encode("gbk")))
