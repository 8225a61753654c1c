import random

import pytest
from seqeval.metrics import classification_report
from seqeval.scheme import BILOU, IOB2, IOBES

from hmmtag.corpus.sentence import Sentence
from hmmtag.evaluation.report import build_report

SPELLINGS = {
    "iob1": "I-PER I-PER B-PER O I-LOC",
    "iob2": "B-PER I-PER B-PER O B-LOC",
    "bioes": "B-PER E-PER S-PER O S-LOC",
    "bilou": "B-PER L-PER U-PER O U-LOC",
}


def row(gold, predicted):
    return Sentence(["w"] * len(gold.split()), gold.split()), predicted.split()


def counts(rows, **options):
    entities = build_report(rows, **options).entities
    return entities.gold, entities.found, entities.correct


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("prefixes", "scheme"),
    [("BI", None), ("BIES", None), ("BBI", IOB2), ("BIES", IOBES), ("BILU", BILOU)],
)
def test_scores_match_seqeval_on_ill_formed_tags(prefixes, scheme, seed):
    rng = random.Random(seed)
    tags = ["O", *(f"{prefix}-{type_}" for prefix in prefixes for type_ in ("PER", "WORK-OF-ART"))]
    gold = [rng.choices(tags, k=rng.randint(1, 8)) for _ in range(300)]
    predicted = [[t if rng.random() < 0.7 else rng.choice(tags) for t in line] for line in gold]
    rows = [(Sentence(line, line), output) for line, output in zip(gold, predicted, strict=True)]
    entities = build_report(rows, strict=bool(scheme)).entities
    expected = classification_report(
        gold, predicted, output_dict=True, mode="strict" if scheme else None, scheme=scheme
    )
    assert len(entities.per_type) == 2
    for name, scores in {"micro avg": entities, **entities.per_type}.items():
        found = [scores.precision, scores.recall, scores.f1, scores.gold]
        assert found == pytest.approx(list(expected[name].values()))


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("predicted", SPELLINGS)
@pytest.mark.parametrize("gold", SPELLINGS)
def test_any_two_schemes_are_compared_in_that_of_the_gold(gold, predicted, strict):
    report = build_report([row(SPELLINGS[gold], SPELLINGS[predicted])] * 4, strict=strict)
    assert (report.accuracy, report.entities.f1, report.entities.gold) == (1, 1, 12)
    assert set(report.per_tag) == set(SPELLINGS[gold].split())
    assert report.settings["scheme"] == gold


def test_the_scheme_changes_token_accuracy_but_not_entities():
    rows = [row("I-PER I-PER I-PER O I-LOC", "O I-PER I-PER O I-LOC")]
    assert [build_report(rows, scheme=s).accuracy for s in (None, "iob2")] == [4 / 5, 3 / 5]
    assert counts(rows) == counts(rows, scheme="iob2") == (2, 2, 1)


@pytest.mark.parametrize(
    "rows",
    [
        [row("B-PER I-PER", "I-PER I-PER")],
        [row("I-PER O I-LOC O I-LOC", "B-PER O I-LOC O I-LOC")],
        [row("B-PER E-PER S-LOC", "B-PER I-PER S-LOC")],
    ],
)
def test_strict_scoring_refuses_an_ill_formed_span(rows):
    gold, found, correct = counts(rows)
    assert counts(rows, strict=True) == (gold, found - 1, correct - 1)


def test_spans_stop_at_the_end_of_a_sentence():
    assert counts([row("I-PER", "I-PER"), row("I-PER", "O")]) == (2, 1, 1)


def test_a_side_without_entities():
    assert counts([row("O O", "O B-PER")]) == (0, 1, 0)
    entities = build_report([row("O B-PER", "O O")], strict=True).entities
    assert (entities.precision, entities.recall, entities.f1) == (None, 0, 0)


def test_entities_that_begin_after_the_first_batch(monkeypatch):
    monkeypatch.setattr("hmmtag.evaluation.report._BATCH_TOKENS", 1)
    report = build_report([row("O", "O"), row("I-PER", "B-PER")])
    assert (report.accuracy, report.entities.correct, report.settings["scheme"]) == (1, 1, "iob1")


@pytest.mark.parametrize("tags", ["IN NN -LRB- SYM", "B I O", "O O", "NN I-X", "BEZ-HL IN-TL"])
def test_other_tags_are_never_spans(tags):
    report = build_report([row(tags, tags)], strict=True, scheme="bioes")
    assert report.entities is None
    assert set(report.per_tag) == set(tags.split())
