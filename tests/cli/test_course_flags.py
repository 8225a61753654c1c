"""The flags for a course on HMMs: the working, the pictures and the other searches."""

import json
import pickle
from math import exp
from xml.etree import ElementTree

import pytest

import hmmtag

JANET = "Janet will back the bill"


def texts_in(path):
    found = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    return [element.text.strip() for element in found]


def test_score_tagged(run, run_json):
    lines = "3/H 1/C\n2/H\n"
    assert run("score -m ice-cream.json --tagged", input=lines).stdout.startswith(
        "-6.011667\t3/H 1/C\n-4.605170\t2/H\n# sentences 2  tokens 3"
    )
    scores = run_json("score -m ice-cream.json --tagged", input=lines)["log_likelihoods"]
    assert list(map(exp, scores)) == pytest.approx([0.5 * 0.7 * 0.1 * 0.7 * 0.1, 0.5 * 0.2 * 0.1])
    assert "found no tags" in run("score --tagged", input="no tags here\n", status=1).stderr
    run("score --tagged --next 2", input=lines, status=2)


def test_steps(run):
    plain = json.loads(run("inspect -m ice-cream.json --json --trellis", "3 1").stdout)
    shown = json.loads(run("inspect -m ice-cream.json --json --steps --trellis", "3 1").stdout)
    assert {key: shown[key] for key in plain} == plain
    assert shown["node_potentials"] == [pytest.approx([0.05, 0.35]), pytest.approx([0.07, 0.01])]
    assert shown["edge_potentials"] == [[pytest.approx([0.8, 0.1]), pytest.approx([0.1, 0.8])]]
    assert shown["transition_posteriors"][0][1][0] == pytest.approx(0.00245 / 0.0081)
    assert shown["expected_counts"]["transitions"]["H"]["C"] == pytest.approx(0.00245 / 0.0081)
    printed = run("inspect -m ice-cream.json --steps --trellis", "3 1").stdout
    assert "H C 0.30246914" in " ".join(printed.split())
    assert "second-order" in run("inspect -m pos.npz --steps --trellis", "the dog").stdout
    assert "S2, emitting a1" in run("inspect -m arcs-viterbi.json --steps --trellis a1").stdout
    assert "add --trellis" in run("inspect --steps", status=2).stderr


def test_the_pictures_hold_the_figures(run, here):
    pytest.importorskip("matplotlib")
    run("inspect -m ice-cream.json --plot t.svg --diagram d.svg --trellis", "3 1 3")
    assert {"C", "H", "3", "0.35", "0.028", "0.01568"} <= set(texts_in(here / "t.svg"))
    assert {"C", "H", "1: 0.7", "0.8", "start", "stop"} <= set(texts_in(here / "d.svg"))
    assert run("inspect -m arcs-em.json --diagram arcs.svg").stdout == ""
    assert {"q", "r", "a: 0.04", "b: 1"} <= set(texts_in(here / "arcs.svg"))
    name = "<b>$x$&"
    spec = {"start": {name: 1}, "transitions": {name: {name: 1}}, "emissions": {name: {name: 1}}}
    (here / "odd.json").write_text(json.dumps(spec))
    run("inspect -m odd.json --plot t.svg --diagram d.svg --trellis", name)
    assert name in texts_in(here / "t.svg") and name in texts_in(here / "d.svg")


def test_what_cannot_be_drawn_is_explained(run, here):
    pytest.importorskip("matplotlib")
    assert "16 states is too large" in run("inspect -m pos.npz --diagram d.svg", status=1).stderr
    hmmtag.train([[("a", "A"), ("b", "B")]]).save("small.npz")
    assert "--kind bigram" in run("inspect -m small.npz --diagram d.svg", status=1).stderr
    long = run("inspect -m ice-cream.json --plot d.svg --trellis", "1 " * 51, status=2)
    assert "51 words is too large" in long.stderr
    run("inspect -m ice-cream.json --diagram d.pdf", status=2)
    run("inspect -m ice-cream.json --diagram d.svg --plot d.svg", status=2)
    assert not list(here.glob("d.*"))
    (here / "link.svg").symlink_to("urns.json")
    assert "would replace" in run("inspect -m urns.json --diagram link.svg", status=2).stderr


def test_astar_reports_its_cells(run, run_json):
    result = run("tag -m janet.json --decoder astar", input=JANET)
    assert result.stdout == "Janet/NNP will/MD back/VB the/DT bill/NN\n"
    cells = hmmtag.load("janet.json").steps(JANET.split()).cells
    assert cells["viterbi"] == 1 + 3 + 4 + 2 + 2
    assert f"{cells['astar']} by A* search, and 12 by exact Viterbi" in result.stderr
    assert run("tag -m janet.json --decoder astar -q", input=JANET).stderr == ""
    exact = run_json("eval pos-test.txt -m pos.npz --beam inf")
    for flags in "--decoder astar", "--beam-size 300":
        assert run_json(f"eval pos-test.txt -m pos.npz {flags}")["confusion"] == exact["confusion"]


def test_a_beam_of_one_cell_is_greedy(run, run_json):
    assert "back/RB" in run("tag -m janet.json --beam-size 1", input=JANET).stdout
    assert "back/VB" in run("tag -m janet.json --beam-size 2", input=JANET).stdout
    assert run_json("eval pos-test.txt -m pos.npz --beam-size 2")["settings"]["beam_size"] == 2
    tagger = pickle.loads(pickle.dumps(hmmtag.load("janet.json").with_options(beam_size=1)))
    assert tagger.tag(JANET.split())[2] == ("back", "RB")
    assert tagger.with_options(decoder="astar").tag(JANET.split())[2] == ("back", "VB")


@pytest.mark.parametrize(
    "flags",
    [
        "--decoder astar --beam 3",
        "--decoder greedy --beam-size 3",
        "--beam-size 0",
        "--beam-size 1 --nbest 2",
    ],
)
def test_flags_that_do_not_go_together(run, flags):
    run(f"tag -m janet.json {flags}", input=JANET, status=2)


def test_the_searches_read_documents(run):
    text = "Marie Zorblat was born in Warsaw .\nZorblat is in Paris .\nThey visited Zorblat .\n"

    def tagged(flags):
        return run(f"tag -m en-ner --format tokens --to jsonl --confidence {flags}", input=text)

    exact = tagged("--context document --beam inf").stdout
    assert exact != tagged("--beam inf").stdout
    astar = tagged("--context document --decoder astar")
    assert astar.stdout == exact and "by A* search" in astar.stderr
    assert tagged("--context document --beam-size 99").stdout == exact
    greedy = tagged("--context document --decoder greedy").stdout
    assert tagged("--context document --beam-size 1").stdout == greedy


def test_a_missing_symbol_is_named_with_its_place(run, here):
    (here / "days.txt").write_text("1 2\n\n1 2 7 8\n")
    (here / "gold.txt").write_text("1/C 2/C\n\n1/C 2/C 7/H\n")
    for command, name in ("tag", "days"), ("score", "days"), ("eval", "gold"):
        warning = run(f"{command} -m ice-cream.json {name}.txt").stderr
        assert f'no symbol "7" (token 3 of {name}.txt:3)' in warning
    assert 'no symbol "7" (token 2' in run("inspect -m ice-cream.json --trellis", "1 7").stderr
    with pytest.warns(hmmtag.HmmtagWarning, match=r'"7" \(token 1 of sentence 2\)'):
        hmmtag.load("ice-cream.json").tag_sents([["1"], ["7"]])
