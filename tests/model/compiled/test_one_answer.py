"""Every way of asking gives the same tags, whatever the caches hold."""

import gc
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import pytest
from specimens import (
    CONDITIONAL,
    DECODERS,
    NER,
    NER_TEST,
    POS,
    POS_TEST,
    TRAINED,
    tags_of,
    untagged,
)

import hmmtag
from hmmtag.model.compiled._pipeline import Pipeline
from hmmtag.model.words.respelling import Respeller
from hmmtag.text.tokens import Tokens

KINDS = [*TRAINED, *CONDITIONAL]


def parts_of(tagger):
    return tagger._model.parts(Respeller(tagger._model.vocabulary, swaps_marks=True))


def respelt(spell):
    return [[(word, tag if tag == "O" else spell(tag)) for word, tag in s] for s in NER]


CORPORA = {
    "pos": POS,
    "ner": NER,
    "suffixed": respelt(lambda tag: f"{tag[2:]}_{tag[0]}"),
    "bare": respelt(lambda tag: tag[2:]),
}


@cache
def trained(kind, data):
    return hmmtag.train(CORPORA[data], kind=kind)


def text_of(data):
    return [*untagged(POS_TEST if data == "pos" else NER_TEST)[:10], ["Zorb", "Glim", "é", "1/2"]]


@pytest.mark.parametrize("data", CORPORA)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_lists_batches_and_files_agree(kind, data, tmp_path):
    text = text_of(data)
    path = tmp_path / "text.txt"
    path.write_text("".join(" ".join(words) + "\n" for words in text), encoding="utf-8")
    ways = [{"decoder": decoder} for decoder in DECODERS]
    if data != "pos":
        ways += [{"scheme": scheme} for scheme in ("iob1", "iob2", "bioes")]
    for options in ways:
        tagger = trained(kind, data).with_options(**options)
        tagged = tagger.tag_sents(text)
        assert [tagger.tag(words) for words in text] == tagged
        assert [tagger.tag(tuple(words)) for words in text] == tagged
        for extras in {}, {"confidence": True}, {"jobs": 2}:
            output = b"".join(hmmtag.tag_files(tagger, path, format="tokens", to="jsonl", **extras))
            tags = [json.loads(line)["tags"] for line in output.splitlines()]
            assert tags == list(map(tags_of, tagged))
    written = {tag for sentence in trained(kind, data).tag_sents(text) for tag in tags_of(sentence)}
    assert written <= {tag for sentence in CORPORA[data] for tag in tags_of(sentence)}


@pytest.mark.parametrize("kind", KINDS)
def test_a_cache_that_is_always_emptied_changes_nothing(kind):
    parts = parts_of(trained(kind, "pos"))
    # Several runs of tokens, between which the cache may be cleared.
    text = [[*words, f"new{i}"] for i in range(200) for words in text_of("pos")]
    tokens = Tokens.from_lists(text)
    assert len(tokens.ids) > 2 * 8192

    def answers(pipeline):
        arrays = [*pipeline.best_paths(*tokens, 8.0, 5.0), *pipeline.candidates(*tokens)]
        return [array.tobytes() for array in arrays]

    roomy = Pipeline(parts)
    assert answers(roomy) == answers(Pipeline(parts._replace(cache_bytes=0))) == answers(roomy)
    for size in 200_000, 400_000:  # These keep some entries, and drop others.
        assert answers(Pipeline(parts._replace(cache_bytes=size))) == answers(roomy)


@pytest.mark.parametrize("cache_bytes", [0, 300_000, 2**25])
def test_a_large_call_gives_each_word_its_own_pair(cache_bytes, monkeypatch):
    tagger = pickle.loads(pickle.dumps(trained("lexicalized", "ner")))
    parts = parts_of(tagger)._replace(cache_bytes=cache_bytes)
    monkeypatch.setattr(tagger._model, "parts", lambda respeller: parts)
    text = [[*words, f"New{i}", f"Old{i % 50}"] for i in range(400) for words in text_of("ner")]
    assert tagger.tag_sents(text) == list(map(trained("lexicalized", "ner").tag, text))
    assert gc.isenabled()


@pytest.mark.parametrize("kind", CONDITIONAL)
def test_threads_share_a_model_that_has_not_been_used(kind):
    tagger, text = trained(kind, "ner"), text_of("ner")
    fresh = pickle.loads(pickle.dumps(tagger))
    jobs = [[*text[i % 8 :], [f"new{i}", f"Wörd{i}"]] * 40 for i in range(24)]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(fresh.tag_sents, jobs)) == list(map(tagger.tag_sents, jobs))
