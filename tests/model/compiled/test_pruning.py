"""Pruning never removes a tag that a lexicon demands, nor leaves an n-best list short."""

from functools import cache

import pytest
from specimens import CONDITIONAL, DECODERS, NER, TEXT, specimen, tags_of

import hmmtag

pytestmark = pytest.mark.filterwarnings("error::hmmtag.HmmtagWarning")
each_kind = pytest.mark.parametrize("kind", CONDITIONAL)


@cache
def with_many_tags(kind):
    corpus = [[("the", "T0"), (f"w{i}", f"T{i}")] for i in range(1, 100)] * 3
    return hmmtag.train(corpus, kind=kind)


@each_kind
@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.slow
def test_a_lexicon_may_demand_any_tag(kind, decoder):
    for tagger, words in (specimen(kind), TEXT[0]), (with_many_tags(kind), ["w1", "the", "w2"]):
        for tag in tagger.tags:
            limited = tagger.with_options(decoder=decoder, lexicon={words[1]: [tag], ".": [tag]})
            assert limited.tag(words)[1] == (words[1], tag)
        assert limited.confidence(words)[1] == pytest.approx(1)
        assert {tags[1] for tags, _ in limited.nbest(words, 5)} == {tag}


@each_kind
@pytest.mark.parametrize("decoder", DECODERS)
def test_a_lexicon_may_put_common_words_inside_an_entity(kind, decoder):
    lexicon = {"the": ["B-LOC"], "was": ["I-LOC"], "Curie": ["O"]}
    tagger = hmmtag.train(NER, kind=kind).with_options(decoder=decoder, lexicon=lexicon)
    assert tags_of(tagger.tag(["the", "was", "Curie", "the"])) == ["B-LOC", "I-LOC", "O", "B-LOC"]


@each_kind
@pytest.mark.parametrize("beam", [None, 0.5])
def test_an_n_best_list_is_as_long_as_asked(kind, beam):
    paths = specimen(kind).with_options(beam=beam).nbest(TEXT[0], 200)
    assert len({tuple(tags) for tags, _ in paths}) == 200


@pytest.mark.parametrize("kind", ["crf", "memm"])
def test_every_tag_of_a_large_tag_set_can_be_listed(kind):
    tagger = with_many_tags(kind)
    assert sorted(tags[0] for tags, _ in tagger.nbest(["the"], 500)) == sorted(tagger.tags)
