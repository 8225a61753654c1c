"""Ordinary files that are easy to misread give the right result, or a warning."""

import random
import shutil
from pathlib import Path

import pytest

import hmmtag

INPUTS = Path(__file__).parent / "inputs"
AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
WEBANNO_HEADER = """#FORMAT=WebAnno TSV 3.3
#T_SP=de.tudarmstadt.ukp.dkpro.core.api.lexmorph.type.pos.POS|PosValue
#T_SP=de.tudarmstadt.ukp.dkpro.core.api.ner.type.NamedEntity|value

"""


@pytest.fixture(autouse=True)
def inputs(here):
    shutil.copytree(INPUTS, here, dirs_exist_ok=True)


def test_a_label_on_part_of_a_webanno_token_is_the_token_s():
    [sentence] = hmmtag.read("subtoken.tsv")
    assert sentence.words[1:3] == ["New", "York-based"]
    assert sentence.tags == ["O", "B-LOC", "I-LOC", "O", "O", "B-LOC", "O"]


def test_the_targets_of_a_webanno_slot_are_never_tags():
    [sentence] = hmmtag.read("slot.tsv")
    assert sentence.tags == ["O", "B-transaction", "O"]
    with pytest.raises(hmmtag.CorpusError, match="no span layer has"):
        list(hmmtag.read("slot.tsv", column=6))


@pytest.mark.parametrize(("label", "tag"), [("PER", "B-PER"), ("_", "NNP")])
@pytest.mark.filterwarnings("ignore:.*every sentence has one word")
def test_webanno_entities_are_found_however_late_they_start(here, label, tag):
    rows = [f"#Text=It\n{i}-1\t0-2\tIt\tPRP\t_\t\n\n" for i in range(1, 9000)]
    last = f"#Text=Ada\n9000-1\t0-3\tAda\tNNP\t{label}\t\n"
    (here / "late.tsv").write_text(WEBANNO_HEADER + "".join(rows) + last)
    sentences = list(hmmtag.read("late.tsv"))
    assert len(sentences) == 9000 and sentences[-1].tags == [tag]


def test_the_offsets_say_whether_a_webanno_token_is_escaped(here):
    [sentence] = hmmtag.read("rawtoken.tsv")
    assert sentence.words == ["¯\\_(ツ)_/¯", "\\\\server"]
    rows = "1-1\t0-3\ta\\_b\tNN\t_\n1-2\t4-8\t😀\\_\tNN\t_\n"  # An emoji counts as two.
    (here / "mixed.tsv").write_text(WEBANNO_HEADER + rows, encoding="utf-8")
    assert next(hmmtag.read("mixed.tsv")).words == ["a_b", "😀\\_"]


def test_lone_dashes_do_not_hide_that_hyphenated_names_stay_whole():
    tagger = hmmtag.train(hmmtag.read("dashes.txt"))
    words = ["Gala", "-", "Jorge", "vive", "en", "Alba-Elena", "Fabio-Hugo", "."]
    assert tagger.tokenize("Gala - Jorge vive en Alba-Elena Fabio-Hugo.") == [words]


@pytest.mark.parametrize("flags", ["", "--word-column 1"])
def test_a_protein_trains(run, flags):
    assert run(f"train protein.txt {flags} -o new.npz").stderr == (
        "Saved new.npz: lexicalized, 3 tags, 20 words, from 100 tokens\n"
    )


@pytest.mark.parametrize("separator", " \t,")
@pytest.mark.parametrize(
    ("symbols", "states"),
    [("ACGT", "HL"), ("acgt", ["exon", "intron"]), ("123456", "FL"), (AMINO_ACIDS, "CEH")],
)
@pytest.mark.parametrize("length", [40, 2000])
@pytest.mark.filterwarnings("ignore:.*sentence")
def test_any_symbol_may_have_any_state(here, separator, symbols, states, length):
    rng = random.Random(length)
    pairs = [(rng.choice(symbols), rng.choice(states)) for _ in range(length)]
    (here / "rows").write_text("".join(f"{a}{separator}{b}\n" for a, b in pairs))
    sentences = hmmtag.read("rows")
    assert [pair for s in sentences for pair in zip(s.words, s.tags, strict=True)] == pairs


def test_names_and_pairs_with_slashes_are_text(tagged):
    output = tagged("Austin/TX Dallas/TX\nand/or km/h\n", "-m pos.npz --to columns")
    words = [line.split("\t")[0] for line in output.splitlines()]
    assert "".join(words) == "Austin/TXDallas/TXand/orkm/h"
