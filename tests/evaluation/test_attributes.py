"""Scores for each attribute of rich tags."""

import pytest
from specimens import POS, tagged

import hmmtag
from hmmtag.cli.output.report import print_report

GOLD = tagged("a/NOUN|Case=Nom|Number=Sing b/VERB|Number=Plur c/PUNCT d/NOUN|Case=Acc e/ADV|_")
FOUND = tagged(
    "a/NOUN|Number=Sing|Case=Acc b/NOUN|Case=Nom|Number=Plur c/PUNCT d/NOUN|Case=Acc e/ADV"
)


def test_each_attribute_is_scored_alone():
    scores = hmmtag.evaluate(FOUND, GOLD).to_dict()["per_attribute"]
    assert list(scores) == ["pos", "Case", "Number"]
    assert scores["pos"]["accuracy"] == 0.8
    case = {"gold": 2, "found": 3, "correct": 1, "precision": 1 / 3, "recall": 0.5, "f1": 0.4}
    assert scores["Case"] == pytest.approx(case | {"accuracy": 0.6})
    assert scores["Number"]["f1"] == 1


def test_the_report_shows_them(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    print_report(hmmtag.evaluate(FOUND, GOLD))
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["Case", "2", "3", "1", "33.33%", "50.00%", "40.00%", "60.00%"] in rows


@pytest.mark.parametrize("gold", [POS, tagged("x/= y/A|B z/=>")])
def test_plain_tags_have_no_attributes(gold):
    assert "per_attribute" not in hmmtag.evaluate(gold, gold).to_dict()
