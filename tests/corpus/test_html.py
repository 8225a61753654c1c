"""HTML as input: what is visible, and where it stands in the source."""

import json
import random
import re

import pytest

import hmmtag
from hmmtag.corpus.formats.markup.read_html import page_as_batch
from hmmtag.corpus.io import files
from hmmtag.errors import CorpusError, HmmtagWarning
from hmmtag.support import limits

pytestmark = pytest.mark.filterwarnings("error")

HIDDEN = [
    "<!-- Oslo <p> -->",
    "<script>if (a < b) Oslo('</p>')</script>",
    "<style>\np { font: Oslo }</style>",
    '<img alt="Oslo > José">',
    "<template><p>Oslo</p></template>",
]
SPACES = [" ", "\n  ", "\r\n", "&nbsp;", "&#32;", " <i>", "</i> ", '<a\ntitle="Oslo"> ']


def spelled(rng, name):
    """Write a name as HTML, with references, and with markup between and inside its words."""
    pieces = []
    for character in name:
        if character == " ":
            pieces.append(rng.choice(SPACES))
            continue
        plain = {"&": "&amp;", "é": rng.choice(["é", "&eacute;"])}.get(character, character)
        code = ord(character)
        pieces.append(rng.choice([plain] * 9 + [f"&#{code};", f"&#x{code:X};"]))
        pieces.append(rng.choice([""] * 20 + ["<b>", "</b>", "&shy;", "<!---->"]))
    return "".join(pieces[:-1])


def random_html(rng, names):
    """Return some HTML, and the start, end, visible text and type of each name in it."""
    source, entities = "", []
    for _ in range(rng.randrange(12)):
        if rng.random() < 0.5:
            name = rng.choice(list(names))
            written = spelled(rng, name)
            entities.append((len(source), len(source) + len(written), name, names[name]))
            source += written
        else:
            source += rng.choice([*HIDDEN, "we", "😀", "&#x1F600;", "1 < 2", "&copy2020", "R&D"])
        source += rng.choice([*SPACES, "<br>", "</p>\n<p>", "<td>", ", "])
    return source, entities


def placed(rows):
    return [(int(row["start"]), int(row["end"]), row["text"], row["tag"]) for row in rows]


@pytest.mark.parametrize("seed", range(40))
def test_offsets_cover_the_source_of_each_entity(rows, names, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(files, "BATCH_BYTES", rng.choice([16, 2**20]))
    page, entities = random_html(rng, names)
    data = page.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    assert placed(rows(data, format="html")) == entities


@pytest.mark.parametrize("seed", range(20))
def test_offsets_point_into_each_field(output, names, seed):
    rng = random.Random(seed)
    fields = [{key: random_html(rng, names) for key in "ab"} for _ in range(4)]
    records = [{key: source for key, (source, _) in record.items()} for record in fields]
    lines = output(json.dumps(records), format="html", text_column=["b", "a"]).splitlines()
    for record, line in zip(fields, lines, strict=True):
        for key, (_, entities) in record.items():
            found = json.loads(line)["hmmtag"][key]["entities"]
            assert [(*e["offsets"], e["text"], e["type"]) for e in found] == entities


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        ("<h1>Gulls</h1>land<ul><li>here<li>and there</ul>", "Gulls | land | here | and there"),
        ("<table><tr><td>a</td><td>b</td></table>c<br/>d", "a | b | c | d"),
        ("<P>gulls\n   <EM>l</EM>and\r\nhere</P>", "gulls land here"),
        ("<pre>a\nb</pre>c\nd", "a | b | c d"),
        ("<title>a &lt; b</title>c", "a < b | c"),
        ("&lt;b&gt; &amp;amp; &bogus; &#0000000000065;", "<b> &amp; &bogus; A"),
        ("a<![CDATA[ b ]]> c<![x d> e<?php f ?>", "a c e"),
        ("</b></p>a <b><i>b</b> c", "a b c"),
        ("if a <b then", "if a <b then"),
        ("a <script> b", "a"),
        ("<svg><style>a</style></svg><script src=x></script>b", "b"),
    ],
)
def test_the_visible_text(html, expected):
    _, visible = page_as_batch(html, conventions=None, paragraphs=False)
    assert re.sub(r"\n+", " | ", visible.block.strip()) == expected


@pytest.mark.parametrize(
    "start",
    [
        "<!DOCTYPE html>\n",
        "\n<HTML lang=en>",
        '<?xml version="1.0"?>\n<!-- a -->\n<html>',
        "<body>",
    ],
)
def test_a_whole_page_is_detected(output, start):
    assert output(f"{start}<p>Oslo<p>waits</p>") == b"Oslo|X|B-LOC\nwaits|X|O\n"


def test_a_fragment_is_read_as_text_with_a_warning(reading):
    with pytest.warns(HmmtagWarning, match="--format html"):
        reading("<p>We all went to see the <b>sea</b> today.</p>\n")


def test_a_corpus_may_start_with_a_word_like_a_tag(reading):
    assert reading("<html>\tSYM\nis\tVBZ\n\nIt\tPRP\nis\tVBZ\n").startswith("<html>/SYM is/VBZ")


@pytest.mark.parametrize("batch_bytes", [16, 2**20])
@pytest.mark.parametrize(
    ("head", "encoding", "word"),
    [
        ('<html><meta charset="windows-1251">', "cp1251", "Москва"),
        ("<html><META http-equiv=content-type content='text/html; charset=sjis'>", "sjis", "東京"),
        ('<?xml version="1.0" encoding="ISO-8859-2"?><html>', "iso8859-2", "Łódź"),
        ("<html><meta charset=iso-8859-1>", "cp1252", "Œuvre"),
        ("<html><!-- <meta charset=koi8-r> --><meta charset=utf-16>", "utf-8", "José"),
        ("<html><meta charset=koi8-r>", "utf-8-sig", "José"),
    ],
)
def test_the_declared_encoding(reading, monkeypatch, batch_bytes, head, encoding, word):
    monkeypatch.setattr(files, "BATCH_BYTES", batch_bytes)
    assert reading(f"{head}<body>{word}".encode(encoding)) == word


def test_a_doubtful_declaration_is_named_and_can_be_overridden(reading):
    page = "<html><meta charset=latin1><body>José"
    with pytest.warns(HmmtagWarning, match="looks like UTF-8.*--encoding utf-8"):
        reading(page)
    assert reading(page, encoding="utf-8") == "José"
    with pytest.warns(HmmtagWarning, match="base64, which is unknown"):
        assert reading(page.replace("latin1", "base64")) == "José"


def test_markup_left_open_in_one_field_hides_nothing_of_the_next(rows):
    records = [{"text": text} for text in ("<script>", "Oslo<template>", "José<!--", "Oslo")]
    found = rows(json.dumps(records), text_column="text", format="html")
    assert [row["text"] for row in found] == ["Oslo", "José", "Oslo"]


def test_a_page_is_one_document(save):
    sentences = hmmtag.read(save("<html><p>Gulls land.</p>\n\n<p>They wait.</p>"))
    assert [sentence.starts_document for sentence in sentences] == [True, False]


def test_a_page_over_the_limit_is_refused(reading, monkeypatch):
    monkeypatch.setattr(limits, "MAX_LINE_LENGTH", 100)
    with pytest.raises(CorpusError, match="the page is over the limit of 100"):
        reading("<html>\n" + "<p>Gulls land.</p>\n" * 10)
