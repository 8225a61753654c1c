"""Files whose right reading is known: the awkward ones in tests/inputs, and public corpora."""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import hmmtag
from hmmtag.corpus.batches import batches
from hmmtag.corpus.options import ReadOptions
from hmmtag.corpus.reader import read, read_sentences
from hmmtag.errors import CorpusError
from hmmtag.tags.schemes import find_spans
from hmmtag.text.tokens import Tokens

INPUTS = Path(__file__).parent.parent / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))
READERS = {
    "read": read,
    "gold": lambda path, **options: read_sentences(path, ReadOptions(**options), need_tags=True),
}
# The only files that are read with a warning.
WARNINGS = {"cp1252.tsv": "--encoding", "token-a-line.txt": "final punctuation"}
WARNINGS |= dict.fromkeys(["one-bad-token.pos", "one-empty-word.conll"], "left out 1 sentence")


def cases(key):
    return [name for name in EXPECTED if key in EXPECTED[name]]


def run(*arguments):
    command = [sys.executable, "-m", "hmmtag", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


def test_every_case_is_tested():
    keys = ("sentences", "entities", "warning", "error", "error_line")
    with_tests_of_their_own = {"no-tag-column.cupt", "reviews.csv"}
    assert set(EXPECTED).difference(*map(cases, keys)) == with_tests_of_their_own


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("name", cases("sentences"))
def test_awkward_files_read_as_expected(name, reader):
    expected = EXPECTED[name]
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        sentences = list(READERS[reader](INPUTS / name, **expected.get("options", {})))
    pairs = [[list(pair) for pair in zip(s.words, s.tags, strict=True)] for s in sentences]
    assert pairs == expected["sentences"]
    if name in WARNINGS:
        [warning] = warned
        assert WARNINGS[name] in str(warning.message)
    else:
        assert not warned


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("name", cases("error_line"))
def test_broken_files_name_their_line(name, reader):
    with pytest.raises(CorpusError) as caught:
        list(READERS[reader](INPUTS / name))
    assert (caught.value.path, caught.value.line) == (
        str(INPUTS / name),
        EXPECTED[name]["error_line"],
    )
    assert "--skip-bad" in caught.value.hint


@pytest.mark.filterwarnings("ignore::hmmtag.HmmtagWarning")
@pytest.mark.parametrize("name", cases("sentences"))
def test_tagging_sees_the_same_words(name):
    if "skip_bad" in EXPECTED[name].get("options", {}):  # `tag` never drops a line.
        with pytest.raises(CorpusError) as caught:
            list(batches(INPUTS / name, ReadOptions()))
        assert "--skip-bad" not in caught.value.hint
        return
    found = [s for batch in batches(INPUTS / name, ReadOptions()) for s in batch.words.to_lists()]
    assert found == [[word for word, _ in s] for s in EXPECTED[name]["sentences"]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", cases("entities"))
def test_entities_are_counted_in_any_spelling(name):
    report = hmmtag.evaluate(hmmtag.train(read(INPUTS / name)), read(INPUTS / name)).to_dict()
    assert report["entities"]["gold"] == EXPECTED[name]["entities"]


@pytest.mark.parametrize("name", cases("warning"))
def test_training_warns(name):
    with pytest.warns(hmmtag.HmmtagWarning, match=EXPECTED[name]["warning"].removeprefix("names ")):
        hmmtag.train(read(INPUTS / name))


@pytest.mark.parametrize("name", cases("error"))
def test_training_refuses(name):
    with pytest.raises(CorpusError, match=EXPECTED[name]["error"]) as caught:
        hmmtag.train(READERS["gold"](INPUTS / name))
    assert "mixed" not in caught.value.message and "no tags" not in caught.value.message


def test_a_named_legacy_encoding_reads():
    [sentence] = read(INPUTS / "gbk.txt", encoding="gbk")
    assert "".join(sentence.words) == "林小舟在学校"


def test_a_file_without_a_tag_column_gains_one(tagged):
    path = INPUTS / "no-tag-column.cupt"
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    rows = [f"{row}\tVERB" if row else "" for row in rows]
    assert tagged(path, lambda word: "VERB").splitlines() == [f"{header} UPOS", *rows]


def test_a_table_of_documents_is_tagged_by_its_text():
    output = b"".join(hmmtag.tag_files(hmmtag.load(), INPUTS / "reviews.csv", text_column="text"))
    assert output.startswith(b"file,line,start,end,text,tag")


@pytest.mark.slow
def test_the_commands_skip_bad_sentences_only_when_told(tmp_path):
    corpus, model = INPUTS / "one-bad-token.pos", tmp_path / "model.npz"
    refused = run("train", corpus, "-o", model)
    assert refused.returncode == 1 and "--skip-bad" in refused.stderr
    for command in ("train", "-o"), ("eval", "-m"), ("baseline", "-o"), ("compare", "-m"):
        done = run(command[0], corpus, "--skip-bad", command[1], model)
        assert done.returncode == 0 and "one-bad-token.pos:2" in done.stderr


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("path", "sentences", "tokens", "entities", "column"),
    [
        ("ewt/train.conllu", 12544, 204577, 0, "upos"),
        ("ewt/dev.conllu", 2001, 25147, 0, "upos"),
        ("ewt/test.conllu", 2077, 25094, 0, "upos"),
        ("conll2003/eng.train", 14041, 203621, 23499, "ner"),
        ("conll2003/eng.testa", 3250, 51362, 5942, "ner"),
        ("conll2003/eng.testb", 3453, 46435, 5648, "ner"),
        ("wsj/combined", 3914, 94084, 0, "xpos"),
        ("wsj/tagged", 3914, 94200, 0, None),
        ("wsj/dev-22.conll", 1700, 40117, 0, "xpos"),
        ("brown/tagged", 57340, 1161192, 0, None),
        ("hungarian/train.conllu", 910, 20166, 0, "upos"),
        ("hungarian/dev.conllu", 441, 11418, 0, "upos"),
        ("hungarian/test.conllu", 449, 10448, 0, "upos"),
        ("uner-ewt/dev.iob2", 2001, 25149, 966, "ner"),
        ("uner-ewt/test.iob2", 2077, 25097, 1088, "ner"),
        ("gum-open", 9490, 167933, 0, "upos"),
        ("crossner", 5327, 204558, None, "ner"),
        ("wikigold", 1696, 39007, None, "ner"),
        ("wnut17", 5690, 101857, None, "ner"),
        ("silver-ner", 83184, 1879891, None, "ner"),
    ],
)
def test_public_corpora_read_without_flags(corpora, path, sentences, tokens, entities, column):
    corpus = list(read(corpora / path))
    # Penn's .pos files do not mark every end of a sentence that their trees have.
    assert len(corpus) == pytest.approx(sentences, abs=80 if path == "wsj/tagged" else 0)
    assert sum(len(sentence.words) for sentence in corpus) == tokens
    if entities is not None:
        assert len(find_spans(Tokens.from_lists([s.tags for s in corpus]))) == entities
    assert {sentence.source.column for sentence in corpus} == {column}


def test_a_public_corpus_with_broken_rows(corpora):
    with pytest.raises(CorpusError, match="--skip-bad"):
        list(read(corpora / "btc"))
    with pytest.warns(hmmtag.HmmtagWarning, match=r"left out \d sentences"):
        corpus = list(read(corpora / "btc", skip_bad=True))
    assert len(corpus) == pytest.approx(9340, abs=10)
    assert sum(len(sentence.words) for sentence in corpus) == pytest.approx(150_400, abs=200)


@pytest.mark.parametrize(
    ("path", "column", "count"),
    [
        ("ewt/train.conllu", "upos", 17),
        ("ewt/train.conllu", "xpos", 49),
        ("hungarian/train.conllu", "upos+feats", 444),
    ],
)
def test_tag_sets_have_their_published_sizes(corpora, path, column, count):
    assert len({tag for s in read(corpora / path, column=column) for tag in s.tags}) == count


def test_conllu_reads_as_the_conllu_package_does(corpora):
    import conllu

    path = corpora / "ewt/dev.conllu"
    theirs = [
        [(token["form"], token["xpos"] or "_") for token in s if isinstance(token["id"], int)]
        for s in conllu.parse(path.read_text(encoding="utf-8"))
    ]
    assert [list(zip(s.words, s.tags, strict=True)) for s in read(path, column="xpos")] == theirs
