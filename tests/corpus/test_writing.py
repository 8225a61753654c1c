"""What `tag` writes for each input and each output format."""

import json
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import conllu
import pytest

from hmmtag.corpus.batches import batches
from hmmtag.corpus.io import files
from hmmtag.corpus.options import FORMATS, OUTPUT_FORMATS, ReadOptions
from hmmtag.corpus.reader import read_predicted
from hmmtag.errors import CorpusError

pytestmark = pytest.mark.filterwarnings("error")

TEMPLATE = (
    "\ufeff# text = Don't\r\n1-2\tDon't\t_\t_\t_\t_\t_\t_\t_\t_\r\n"
    "1\tDo\tdo\t{0}\t{1}\t{2}\t0\troot\t_\t{3}\r\n1.1\tit\t_\tPRON\t_\t_\t_\t_\t_\t_\n \n\n"
    "# sent_id = 2\r1\tgo\tgo\t{0}\t{1}\t{2}\t0\troot\t_\t{3}\t"
)
CONLLU = TEMPLATE.format("U", "X", "F=1", "A=b")


def entity(word):
    return {"New": "B-LOC", "York": "I-LOC"}.get(word, "O")


@pytest.mark.parametrize("size", [5, 2**20])
@pytest.mark.parametrize(
    ("tag", "how", "fields"),
    [
        ("NOUN", {}, "NOUN X F=1 A=b"),
        ("NN", {}, "U NN F=1 A=b"),
        ("NN", {"column": "pos"}, "U NN F=1 A=b"),
        ("NN", {"column": "upos"}, "NN X F=1 A=b"),
        ("T", {"column": "xpos"}, "U T F=1 A=b"),
        ("NOUN", {"column": "2"}, "NOUN X F=1 A=b"),
        ("T", {"column": "upos", "options": ReadOptions(column="5")}, "U T F=1 A=b"),
        ("T|G=2|H=3", {"column": "upos+feats"}, "T X G=2|H=3 A=b"),
        ("T", {"column": "upos+feats"}, "T X _ A=b"),
        ("B-X", {"column": "ner", "entities": True}, "U X F=1 A=b|NER=B-X"),
        ("B-X", {"entities": True}, "U X F=1 A=b|NER=B-X"),
        ("NOUN", {"confidence": True}, "NOUN X F=1 A=b|Confidence=0.7500"),
    ],
)
def test_conllu_changes_only_in_the_tag_column(save, tagged, monkeypatch, size, tag, how, fields):
    monkeypatch.setattr(files, "BATCH_BYTES", size)
    assert tagged(save(CONLLU), lambda word: tag, **how) == TEMPLATE.format(*fields.split())


def test_tagging_twice_leaves_one_entity_tag(save, tagged):
    once = tagged(save(CONLLU), entity, entities=True)
    assert tagged(save(once), entity, entities=True) == once


def test_tags_never_replace_the_words(save, tagged):
    with pytest.raises(CorpusError, match="replace the words"):
        tagged(save(CONLLU), options=ReadOptions(column=2))


def test_a_public_treebank_keeps_its_bytes_and_parses(corpora, tagged):
    path = corpora / "ewt/dev.conllu"
    output = tagged(path)
    for before, after in zip(
        path.read_bytes().decode().split("\n"), output.split("\n"), strict=True
    ):
        cells = before.split("\t")
        if cells[0].isdigit():
            cells[4] = "T"  # It is no universal tag, so it goes to XPOS.
        assert after.split("\t") == cells
    assert len(conllu.parse(output)) == 2001


@pytest.mark.parametrize(
    ("content", "output"),
    [
        ("-DOCSTART- -X- O\n\nAl NNP B-PER \n", "-DOCSTART- -X- O O\n\nAl NNP B-PER T\n"),
        ("# id = 1\r\nAl\tNNP\t\t\r\nran\tVBD", "# id = 1\r\nAl\tNNP\tT\r\nran\tVBD\tT\n"),
        ('Notes\nword;tag\n";";\n;\nAl;NNP\n', 'Notes\nword;tag;predicted\n";";;T\n;\nAl;NNP;T\n'),
        ("Al\nran\n\nhome\n", "Al\tT\nran\tT\n\nhome\tT\n"),
        ("Al/NNP ran/VBD\n\nhome/NN\n", "Al/T ran/T\nhome/T\n"),
        ("(S (NNP Al)\n (VBD ran))\n", "Al/T ran/T\n"),
        ("It fell. We hid.\n\n \nSo, yes", "It/T fell/T ./T We/T hid/T ./T\n\n\nSo/T ,/T yes/T\n"),
        ("a b\rc d e\nf g\u2028h\n", "a/T b/T c/T d/T e/T\nf/T g/T h/T\n"),
        ("a b\rc d e\r", "a/T b/T\nc/T d/T e/T\n"),
    ],
)
def test_default_output(save, tagged, content, output):
    assert tagged(save(content)) == output


def test_json_lines_give_json_lines(save, tagged):
    path = save('{"words": ["Al"]}\n')
    place = f'"file": {json.dumps(str(path))}, "line": 1'
    assert tagged(path) == f'{{"words": ["Al"], "tags": ["T"], {place}}}\n'


def test_separators_in_tags_and_words_do_not_break_the_output(save, tagged):
    assert tagged(save("word,tag\na,X\n"), lambda word: ",") == 'word,tag,predicted\na,X,","\n'
    assert tagged(save("New York\tNNP\nis\tVBZ\n"), to="slash") == "New\xa0York/T is/T\n"


@pytest.mark.parametrize("to", OUTPUT_FORMATS)
def test_empty_input_gives_empty_output(save, tagged, to):
    assert tagged(save(""), to=to) == ""


def test_files_do_not_run_together(save, tagged):
    paths = [save("a\tDT\nb\tNN", "1"), save("", "2"), save("c\tNN\n\n", "3")]
    assert tagged(paths * 2) == "a\tDT\tT\nb\tNN\tT\n\nc\tNN\tT\n\n" * 2


@pytest.mark.parametrize("size", [3, 2**20])
def test_paragraphs(save, tagged, monkeypatch, size):
    monkeypatch.setattr(files, "BATCH_BYTES", size)
    path, options = save("\nIt fell\r\non us.\n \n\nWe\nhid"), ReadOptions(paragraphs=True)
    assert tagged(path, options=options) == "It/T fell/T on/T us/T ./T\nWe/T hid/T\n"
    first = json.loads(tagged(path, options=options, to="jsonl").split("\n")[0])
    assert first["offsets"] == [[0, 2], [3, 7], [8, 10], [11, 13], [13, 14]]


def test_json_lines(save, tagged):
    path = save("\nZoë left. See New  York!\n")
    output = tagged(path, entity, to="jsonl", entities=True, confidence=True, nbest=True)
    first, second = map(json.loads, output.splitlines())
    assert first["entities"] == []
    tags = ["O", "B-LOC", "I-LOC", "O"]
    assert second == {
        "words": ["See", "New", "York", "!"],
        "tags": tags,
        "offsets": [[10, 13], [14, 17], [19, 23], [23, 24]],
        "entities": [
            {"type": "LOC", "start": 1, "end": 3, "text": "New  York", "offsets": [14, 23]}
        ],
        "confidence": [0.75] * 4,
        "nbest": [{"tags": tags, "log_prob": -1.5}, {"tags": ["Z"] * 4, "log_prob": -2.0}],
        "file": str(path),
        "line": 2,
    }


def test_new_conllu_restores_its_text(save, tagged):
    [sentence] = conllu.parse(tagged(save("Oh, it's wet.\n"), to="conllu", column="xpos"))
    assert sentence.metadata["text"] == "Oh, it's wet."
    assert [(token["id"], token["form"], token["xpos"], token["misc"]) for token in sentence] == [
        (1, "Oh", "T", {"SpaceAfter": "No"}),
        (2, ",", "T", None),
        ((3, "-", 4), "it's", None, None),
        (3, "it", "T", None),
        (4, "'s", "T", None),
        (5, "wet", "T", {"SpaceAfter": "No"}),
        (6, ".", "T", None),
    ]


@pytest.mark.parametrize(
    ("how", "output"),
    [
        ({"confidence": True}, "a/T/0.7500 b/T/0.7500\n"),
        ({"nbest": True}, "1\t-1.5000\ta/T b/T\n2\t-2.0000\ta/Z b/Z\n"),
        ({"to": "columns", "confidence": True}, "a\tT\t0.7500\nb\tT\t0.7500\n\n"),
        (
            {"to": "columns", "nbest": True},
            "# nbest_1 = -1.5000 T T\n# nbest_2 = -2.0000 Z Z\na\tT\nb\tT\n\n",
        ),
    ],
)
def test_confidence_and_nbest(save, tagged, how, output):
    assert tagged(save("a b\n"), **how) == output


def test_nbest_comments_come_before_a_range(save, tagged):
    assert "= -2.0000 Z\r\n1-2\tDon't" in tagged(save(CONLLU), nbest=True)


@pytest.mark.parametrize("nbest", [False, True])
@pytest.mark.parametrize("confidence", [False, True])
@pytest.mark.parametrize("to", sorted(set(OUTPUT_FORMATS) & set(FORMATS) - {"html"}))
@pytest.mark.parametrize(
    "content",
    [
        "New York\n\nis\n",
        "New\nYork\n\nis\n",
        "-DOCSTART- -X- O\n\nNew NNP O\nYork NNP O\n\nis VBZ O\n",
        "Title\nsent,word,tag\n1,New,O\n1,York,O\nsent,word,tag\n2,is,O\n",
        "".join(
            f"{n}\t{word}" + "\t_" * 8 + "\n" for n, word in [(1, "New"), (2, "York"), (1, "is")]
        ),
    ],
    ids=["text", "words", "conll", "csv", "conllu"],
)
def test_all_output_reads_back_as_predictions(save, tagged, content, to, confidence, nbest):
    output = tagged(save(content), entity, None, confidence, nbest, to=to, entities=True)
    sentences = read_predicted(save(output), ReadOptions())
    assert [(s.words, s.tags) for s in sentences] == [
        (["New", "York"], ["B-LOC", "I-LOC"]),
        (["is"], ["O"]),
    ]


def test_long_sentences_are_tagged_in_pieces_and_never_dropped(save, tagged):
    path, options = save("a b c d e\nf g\n"), ReadOptions(format="tokens", max_length=2)
    [batch] = batches(path, options)
    assert batch.words.to_lists() == [["a", "b"], ["c", "d"], ["e"], ["f", "g"]]
    assert tagged(path, options=options) == "a/T b/T c/T d/T e/T\nf/T g/T\n"


@pytest.mark.parametrize("size", [4, 2**20])
@pytest.mark.parametrize(
    ("content", "output"),
    [
        ("Go.\n\nIt fell. We hid.\nNo.\n", "Go/T ./T\n\nIt/T fell/T ./T\n"),
        ("a\tDT\n\nb\tNN\n\n# n = 3\nc\tNN\n", "a\tDT\tT\n\nb\tNN\tT\n\n"),
    ],
)
def test_max_sentences(save, tagged, monkeypatch, size, content, output):
    monkeypatch.setattr(files, "BATCH_BYTES", size)
    assert tagged([save(content)] * 2, options=ReadOptions(max_sentences=2)) == output


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
@pytest.mark.parametrize(
    ("lines", "format"),
    [
        (["Al ran\n"], None),
        (["Al ran\r"], None),
        (["Al\tran\n"], None),
        (["Al ran\n"], "tokens"),
        (["Al/NNP ran/VBD\n"], None),
        (['{"words": ["Al", "ran"]}\n'], None),
        (["( (S\n", "(NNP Al)\n", "(VBD ran)) )\n"], None),
        (["Al\tNNP\n", "ran\tVBD\n", "\n"], None),
        (["-DOCSTART- -X- O\n", "\n", "Al NNP B-PER\n", "ran VBD O\n", "\n"], None),
        (["word,tag\n", "Al,NNP\n", "ran,VBD\n", "\n"], None),
        (["Al\n", "ran\n", "\n"], "columns"),
        (
            ["# text = Al ran\n", *[f"{w}" + "\t_" * 8 + "\n" for w in ("1\tAl", "2\tran")], "\n"],
            None,
        ),
    ],
)
def test_an_open_pipe_is_answered_sentence_by_sentence(tmp_path, lines, format):
    os.mkfifo(tmp_path / "pipe")
    answered = threading.Semaphore(0)

    def converse():
        with open(tmp_path / "pipe", "wb", buffering=0) as pipe:
            for _ in range(2):
                for line in lines:
                    pipe.write(line.encode())
                    threading.Event().wait(0.01)  # Let each line arrive on its own.
                assert answered.acquire(timeout=20), "the reader waited for more"

    with ThreadPoolExecutor() as pool:
        writer, found = pool.submit(converse), []
        for batch in batches(tmp_path / "pipe", ReadOptions(format=format)):
            for sentence in batch.words.to_lists():
                found.append(sentence)
                answered.release()
        writer.result()
    assert found == [["Al", "ran"]] * 2


@pytest.mark.parametrize("row", ["the dog {} ran\n", "{0}\ta\tDT\n{0}\tb\tNN\n"])
def test_batches_stay_small(save, monkeypatch, row):
    monkeypatch.setattr(files, "BATCH_BYTES", 1000)
    sizes = [
        len(b.words.ids) for b in batches(save("".join(map(row.format, range(999)))), ReadOptions())
    ]
    assert max(sizes) < 300 and sum(sizes) == 999 * (2 if "\t" in row else 4)
