"""`train --update` goes on from the weights of a `crf` or `memm`."""

import pickle

import pytest
from specimens import (
    NER,
    NER_TEST,
    NEW_TEXT,
    POS,
    POS_TEST,
    saved_bytes,
    specimen,
    tagged,
    tags_of,
    untagged,
)

import hmmtag
from hmmtag.model.linear import training, warm_start
from hmmtag.tagger import model_of

pytestmark = pytest.mark.filterwarnings("ignore:the corpus never marks")

DRUGS = ["zorbex", "malinol", "trevapine", "oxamide", "lurafen", "bentacil"]
NAMES = ["Anna Berg", "Peter Lund", "Maria Costa", "John Reed", "Nina Holt", "Omar Said"]


def prescriptions(drug_tag="B-DRUG"):
    """Only the drugs are marked, though each sentence also names a person and a place."""
    return [
        [(word, drug_tag if word == drug else "O") for word in text.split()]
        for drug, name in zip(DRUGS, NAMES, strict=True)
        for text in [f"{name} took {drug} in Paris .", f"In London , {name} was given {drug} ."]
    ]


@pytest.fixture(scope="module")
def adapted():
    with pytest.warns(hmmtag.HmmtagWarning, match="never marks LOC, MISC, ORG, PER; the model"):
        return hmmtag.train(prescriptions(), update=hmmtag.load("en-ner"))


def entities(tagger, text):
    return [(entity.text, entity.type) for entity in tagger.annotate(text).entities]


def test_it_learns_a_new_type_and_keeps_those_that_the_corpus_never_marks(adapted):
    found = entities(adapted, "Dana Whitlock took veltrazol in Oslo.")
    assert found == [("Dana Whitlock", "PER"), ("veltrazol", "DRUG"), ("Oslo", "LOC")]


def test_the_result_opens_alone_with_the_licence_and_splitting_of_the_old_model(adapted, tmp_path):
    old = hmmtag.load("en-ner")
    adapted.save(tmp_path / "mine.npz")
    for tagger in hmmtag.load(tmp_path / "mine.npz"), pickle.loads(pickle.dumps(adapted)):
        assert tagger.tags == [*old.tags, "S-DRUG"]
        assert "CC BY-SA" in tagger.settings["licence"]
        assert model_of(tagger).settings.splitting == "english"
        assert tagger.tag_sents(untagged(NER_TEST)) == adapted.tag_sents(untagged(NER_TEST))
        assert tagger.inspect("zorbex")["count"] == 2


def test_a_new_name_for_an_old_type_is_learnt_from_a_few_sentences():
    corpus = tagged(*(f"We/O met/O {name}/B-HUMAN ./O" for name in ["Anna", "Peter", "Maria"]))
    tagger = hmmtag.train(corpus, update=hmmtag.load("en-ner"))
    assert entities(tagger, "Later, Susan flew to Oslo.") == [("Susan", "HUMAN"), ("Oslo", "LOC")]


def test_a_type_that_the_corpus_uses_is_taken_as_the_corpus_has_it():
    old = hmmtag.load("en-ner")
    corpus = tagged("Anna/B-PER and/O Peter/O left/O ./O")
    assert tags_of(old.tag(untagged(corpus)[0]))[2] == "B-PER"
    assert hmmtag.train(10 * corpus, update=old).tag_sents(untagged(corpus)) == corpus


@pytest.mark.parametrize("kind", ["crf", "memm"])
def test_plain_tags_gain_from_the_update_and_lose_nothing(kind):
    old = specimen(kind)
    more = POS_TEST + 5 * tagged("The/DET baker/NOUN :-)/SMILEY")
    new = hmmtag.train(more, update=old)
    assert new.tags[: len(old.tags)] == old.tags
    assert new.tag(["The", "shop", ":-)"])[2] == (":-)", "SMILEY")
    assert hmmtag.evaluate(old, more).accuracy < 0.97
    assert hmmtag.evaluate(new, more).accuracy > 0.99
    assert hmmtag.evaluate(new, POS).accuracy > hmmtag.evaluate(old, POS).accuracy - 0.02


@pytest.mark.parametrize("kind", ["crf", "memm"])
def test_training_that_changes_nothing_gives_back_the_old_probabilities(kind, monkeypatch):
    still = training.UPDATE_RECIPE._replace(rate=0, step_rate=0, least_weight=0.001)
    monkeypatch.setattr(training, "UPDATE_RECIPE", still)
    old = specimen(kind)
    new = hmmtag.train(POS[:30], update=old)
    for words in NEW_TEXT[:5]:
        assert new.posteriors(words).states == pytest.approx(old.posteriors(words).states, abs=0.02)


@pytest.mark.parametrize(
    ("drug_tag", "expected"),
    [
        ("U-DRUG", "B-PER L-PER O U-DRUG"),
        ("DRUG_B", "PER_B PER_I O DRUG_B"),
        ("DRUG", "PER PER O DRUG"),
        ("B", "B-PER I-PER O B-ENTITY"),
    ],
)
def test_all_types_are_written_as_the_new_corpus_writes_its_own(drug_tag, expected):
    tagger = hmmtag.train(prescriptions(drug_tag), update=hmmtag.load("en-ner"))
    assert tags_of(tagger.tag(["Anna", "Berg", "took", "zorbex"])) == expected.split()


def test_a_corpus_without_any_entity_keeps_them_all():
    old = hmmtag.train(NER, kind="crf")
    new = hmmtag.train([[(word, "O") for word in words] for words in untagged(NER)], update=old)
    assert new.tags == old.tags
    assert hmmtag.evaluate(new, NER).headline > 0.98


def test_many_new_tags_copy_only_the_largest_weights(monkeypatch):
    def size():
        corpus = tagged(*(f"We/O saw/O thing{i}/B-T{i}" for i in range(5)))
        return hmmtag.train(corpus, update=specimen("memm-entities")).inspect()["sizes"]["weights"]

    whole = size()
    monkeypatch.setattr(warm_start, "MOST_COPIES", 500)
    assert size() < 0.7 * whole


def test_the_seed_the_epochs_and_dev_count(tmp_path):
    def made(**options):
        return hmmtag.train(POS_TEST[:10], update=specimen("crf"), **options)

    assert saved_bytes(made(), tmp_path) == saved_bytes(made(), tmp_path)
    assert made(seed=1).confidence(NEW_TEXT[0]) != made().confidence(NEW_TEXT[0])
    scores = [hmmtag.evaluate(made(epochs=n), POS).accuracy for n in range(1, 5)]
    assert hmmtag.evaluate(made(epochs=4, dev=POS), POS).accuracy == max(scores)


@pytest.mark.parametrize(
    ("name", "corpus", "options", "message"),
    [
        ("crf", NER, {}, "these tags mark entities, but the model finds none"),
        ("memm-entities", POS, {}, "the model finds entities, but these tags mark none"),
        ("crf", POS, {"kind": "memm"}, "keeps the model's kind"),
        ("crf", POS, {"alpha": 1}, "a crf model has no alpha"),
        ("crf", [], {}, "the corpus is empty"),
        ("crf", hmmtag.count(POS), {}, "cannot be trained from counts"),
    ],
)
def test_what_cannot_be_done_is_refused(name, corpus, options, message):
    with pytest.raises(hmmtag.HmmtagError, match=message):
        hmmtag.train(corpus, update=specimen(name), **options)
