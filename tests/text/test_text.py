"""What readers tell of a text besides its words."""

from itertools import pairwise

import numpy as np
import pytest

import hmmtag
from hmmtag.corpus.batch import Batch, as_batches
from hmmtag.corpus.batches import batches
from hmmtag.corpus.options import ReadOptions
from hmmtag.text import surroundings
from hmmtag.text.text import Text

ROW = "1\t{}\t_\tX\t_\t_\t_\t_\t_\t_\n\n".format
MARKED = {
    "columns": "-DOCSTART- O\n\na O\n\nb O\n\n-DOCSTART- O\n\nc O\nd B-PER\n\ne O\n",
    "conllu": f"# newdoc id = 1\n{ROW('a')}{ROW('b')}# newdoc\n{ROW('c')}{ROW('e')}",
}


@pytest.mark.parametrize("format", MARKED)
def test_a_mark_or_a_file_starts_a_document(format, tmp_path):
    path = tmp_path / "corpus"
    path.write_text(MARKED[format])
    sentences = list(hmmtag.read([path, path], format=format))
    assert [sentence.starts_document for sentence in sentences] == [True, False] * 4
    [batch] = as_batches(sentences, 100)
    assert batch.text.document_of_sentences().tolist() == [1, 1, 2, 2, 3, 3, 4, 4]


def test_a_selection_keeps_documents_and_columns():
    sentences = [
        hmmtag.Sentence([word], ["X"], starts_document=word in "ac", columns={"pos": [word * 2]})
        for word in "abcd"
    ]
    kept = list(Batch.from_sentences(sentences).select(np.array([0, 1, 3])).sentences())
    assert [(one.starts_document, one.columns["pos"]) for one in kept] == [
        (True, ["aa"]),
        (False, ["bb"]),
        (True, ["dd"]),
    ]


def test_offsets_point_into_the_raw_text(tmp_path):
    (tmp_path / "text").write_text("Hi,  Zoë. It's me.\n\nGood bye!\n", encoding="utf-8")
    [batch] = batches(tmp_path / "text", ReadOptions(format="text"))
    for text in batch.text, batch.text.select(np.array([1, 2]))[0]:
        found = [text.raw.block[start:end] for start, end in zip(*text.offsets(), strict=True)]
        assert found == text.words.flat()


@pytest.mark.parametrize("seed", range(20))
def test_surroundings_hold_whole_documents_however_the_stream_is_cut(seed, monkeypatch):
    monkeypatch.setattr(surroundings, "DOCUMENT_TOKENS", 12)
    rng = np.random.default_rng(seed)
    sentences = [[str(number)] * rng.integers(1, 6) for number in range(60)]
    opens = rng.random(60) < 0.1
    expected, offset = [], 0
    for words, is_start in zip(sentences, opens, strict=True):
        offset = 0 if is_start else offset
        if offset == 0 or offset // 12 > (offset - len(expected[-1][-1])) // 12:
            expected.append([])
        expected[-1].append(words)
        offset += len(words)

    cuts = [0, *sorted(rng.integers(61, size=rng.integers(30))), 60]
    texts = []
    for first, end in pairwise(cuts):
        text = Text.from_lists(sentences[first:end])
        texts.append(text._replace(document_starts=text.words.bounds[:-1][opens[first:end]]))
    seen = []
    for _, text in surroundings.with_surroundings(texts, lambda text: text):
        whole, first = text.surroundings[:2] if text.surroundings else (text, 0)
        lists, documents = whole.words.to_lists(), whole.document_of_sentences()
        for number, words in enumerate(text.words.to_lists(), first):
            assert lists[number] == words
            seen.append([lists[i] for i in np.flatnonzero(documents == documents[number])])
    assert seen == [document for document in expected for _ in document]
