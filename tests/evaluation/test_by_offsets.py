"""Annotated text is scored by character offsets, on the tokens that the model makes by itself."""

import random

import pytest

import hmmtag

pytestmark = pytest.mark.filterwarnings("ignore::hmmtag.HmmtagWarning")

WORDS = ["Dana", "Lund", "Oslo", "Oslo's", "Siemens", "met", "in", "don't", "(x)", "🎉", "左"]
GAPS = [" "] * 6 + ["", "  ", ". ", "\n", "-"]


@pytest.fixture(scope="module")
def tagger():
    return hmmtag.load("en-ner")


def counts(report):
    return report.entities.gold, report.entities.found, report.entities.correct


def random_gold(rng, tagger):
    """Return a text and its spans: some that the model finds, and some just anywhere."""
    text = "".join(rng.choice(WORDS) + rng.choice(GAPS) for _ in range(rng.randint(1, 20)))
    offered = [(e.start, e.end, e.type) for e in tagger.annotate(text).entities]
    for start in rng.choices(range(len(text)), k=3):
        offered.append((start, min(start + rng.randint(1, 9), len(text)), rng.choice(["PER", "X"])))
    spans = []
    for start, end, type_ in rng.sample(offered, rng.randint(0, len(offered))):
        is_apart = all(end <= other[0] or other[1] <= start for other in spans)
        if is_apart and not text[start].isspace() and not text[end - 1].isspace():
            spans.append((start, end, type_))
    return text, {"entities": spans}


def as_record(text, marks):
    """Each span carries its text, or random offsets after an emoji might pass for UTF-16 units."""
    spans = [
        {"start": start, "end": end, "label": type_, "text": text[start:end]}
        for start, end, type_ in marks["entities"]
    ]
    return {"text": text, "spans": spans}


@pytest.mark.parametrize("only", [None, ["PER"], ["X", "LOC"]])
@pytest.mark.parametrize("options", [{}, {"context": "document"}, {"rules": []}], ids=str)
def test_the_counts_are_those_of_comparing_offsets(tagger, tmp_path, options, only):
    if "rules" in options:
        (tmp_path / "names.tsv").write_text("met\tX\nin Oslo\tLOC\n")
        options = {"rules": [tmp_path / "names.tsv"]}
    tagger, rng = tagger.with_options(**options), random.Random(1)
    gold = [random_gold(rng, tagger) for _ in range(150)]
    marked, found = set(), set()
    for number, (text, spans) in enumerate(gold):
        marked |= {(number, *span) for span in spans["entities"]}
        found |= {(number, e.start, e.end, e.type) for e in tagger.annotate(text).entities}
    marked, found = ({s for s in spans if s[3] in (only or s)} for spans in (marked, found))
    assert 0 < len(marked & found) < min(len(marked), len(found))
    report = hmmtag.evaluate(tagger, [as_record(*example) for example in gold], only=only)
    assert counts(report) == (len(marked), len(found), len(marked & found))


def test_a_gold_span_does_not_help_the_tokeniser():
    gold = [("in Osloborn", {"entities": [(3, 7, "LOC")]})]
    tagger = hmmtag.baseline([[("in", "O"), ("Oslo", "B-LOC"), ("born", "O")]])
    assert tagger.tag(["in", "Oslo", "born"])[1] == ("Oslo", "B-LOC")
    assert counts(hmmtag.evaluate(tagger, gold)) == (1, 0, 0)


def test_predictions_may_have_other_tokens():
    gold = [("Dana's in Oslo.", {"entities": [(0, 4, "PER"), (10, 14, "LOC")]})]
    predicted = [[("Dana's", "B-PER"), ("in", "O"), ("Os", "B-LOC"), ("lo", "I-LOC"), (".", "O")]]
    assert counts(hmmtag.evaluate(predicted, gold)) == (2, 2, 1)
    with pytest.raises(hmmtag.CorpusError, match='found "at" where'):
        hmmtag.evaluate([[("Dana's", "B-PER"), ("at", "O")]], gold)
