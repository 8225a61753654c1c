"""Characters and FASTA as input, and runs of one tag as output."""

import gzip
import json
from math import log

import pytest

import hmmtag
from hmmtag.corpus.io import files

# Each base gives its state away.
MODEL = {
    "start": {"gc": 0.5, "at": 0.5},
    "transitions": {"gc": {"gc": 0.9, "at": 0.1}, "at": {"gc": 0.1, "at": 0.9}},
    "emissions": {"gc": {"C": 0.5, "G": 0.5}, "at": {"A": 0.5, "T": 0.5}},
}
FASTA = ">chr1 a test\nATTAGC\nGCNGAT\n>chr2\nTTAAGG\n"
ROWS = "chr1\t0\t4\tat\nchr1\t4\t10\tgc\nchr1\t10\t12\tat\nchr2\t0\t4\tat\nchr2\t4\t6\tgc\n"


@pytest.fixture
def tag(run, here):
    (here / "dna.json").write_text(json.dumps(MODEL))

    def tag(content, flags="--to segments", status=0):
        (here / "in.fa").write_bytes(content.encode() if isinstance(content, str) else content)
        return run(f"tag -m dna.json in.fa {flags}", status=status)

    return tag


@pytest.mark.parametrize(
    "content",
    [
        FASTA,
        FASTA.lower(),
        FASTA.rstrip(),
        FASTA.replace("\n", "\r\n"),
        FASTA.replace("\n", " \n\n"),
        FASTA.replace(">", "> "),
        "\ufeff; an old comment\n" + FASTA,
        FASTA.encode("utf-16"),
        gzip.compress(FASTA[:17].encode(), mtime=0) + gzip.compress(FASTA[17:].encode(), mtime=0),
    ],
    ids=range(9),
)
@pytest.mark.parametrize("flags", ["", "--format fasta"])
def test_fasta_as_people_have_it(tag, content, flags):
    result = tag(content, f"--to segments {flags}")
    assert (result.stdout, result.stderr) == (ROWS, "")


def test_a_record_goes_on_over_reads_and_pieces(tag, monkeypatch):
    monkeypatch.setattr(files, "BATCH_BYTES", 7)
    assert tag(FASTA).stdout == ROWS
    assert tag(FASTA, "--to segments --max-length 5 --jobs 2").stdout == ROWS
    assert tag(FASTA, "--to segments --max-sentences 1").stdout == ROWS[: ROWS.index("chr2")]


def test_numbered_and_bare_sequences(tag):
    content = ">chr1\n   1 attagc gc\n   9 ngat\n>chr2\nttaa gg    6\n"
    assert tag(content, "--to segments --format fasta").stdout == ROWS
    assert tag("\nAT\nGC\n", "--to segments --format fasta").stdout == "2\t0\t2\tat\n2\t2\t4\tgc\n"


def test_what_is_wrong_with_fasta_is_named(tag):
    joined = tag(FASTA.replace("\n>", ">"), "--format fasta", status=1).stderr
    assert 'in.fa:3: a FASTA sequence cannot hold ">"' in joined
    assert "in.fa:1: this line" in tag("My genes\n" + FASTA, "--format fasta", status=1).stderr
    assert "FASTQ" in tag("@read\nACGT\n+\nIIII\n", "--format fasta", status=1).stderr
    result = tag(">none\n" + FASTA)
    assert result.stdout == ROWS
    assert 'in.fa:1: left out 1 record without a sequence; the first is "none"' in result.stderr
    assert '"X" (token 8 of in.fa:1)' in tag(FASTA.replace("GCN", "GXN")).stderr
    assert "would replace" in tag(FASTA, "-o in.fa", status=2).stderr


@pytest.mark.parametrize("part", [">chr1 a test", "chr1", ">chr2", "TTAAGG", "GCN"])
@pytest.mark.parametrize("flags", ["", "--format fasta"])
def test_colour_codes_in_fasta_are_refused(tag, part, flags):
    line = FASTA.count("\n", 0, FASTA.index(part)) + 1
    result = tag(FASTA.replace(part, f"\x1b[01;31m\x1b[K{part}\x1b[m\x1b[K"), flags, status=1)
    assert f"in.fa:{line}: a FASTA file cannot hold colour codes" in result.stderr


def test_short_proteins_are_fasta(here):
    (here / "peptides").write_text(">p1\nSIINFEKL\n>p2\nGILGFVFTL\n")
    assert ["".join(s.words) for s in hmmtag.read("peptides")] == ["SIINFEKL", "GILGFVFTL"]


@pytest.mark.filterwarnings("ignore:.*read as columns")
@pytest.mark.parametrize(
    "mail", ["> Can you come?\nYes\n", ">Thanks\nCongratulations\nAnn\n", ">Here it is\nTHANKS\n"]
)
def test_quoted_mail_is_not_fasta(here, mail):
    (here / "mail").write_text(mail)
    assert next(hmmtag.read("mail")).source.format != "fasta"


def test_each_character_is_a_token(tag, here):
    assert tag("AG\n\nC\n", "--format chars").stdout == "A/at G/gc\n\nC/gc\n"
    rows = tag("AAG\n\nC", "--format chars --to segments").stdout
    assert rows == "1\t0\t2\tat\n1\t2\t3\tgc\n3\t0\t1\tgc\n"
    assert "in.fa,2,1,2,T,at" in tag("A\nGT\n", "--format chars --to csv").stdout
    (here / "letters").write_text("a é\r\n猫😀\r\n", encoding="utf-8", newline="")
    assert [s.words for s in hmmtag.read("letters", format="chars")] == [list("a é"), list("猫😀")]
    assert len(tag("A G\n", "--format chars").stdout.split(" ")) == 3
    table = "id,dna\n7,AGG\n"
    rows = tag(table, "--format chars --text-column dna --to segments").stdout
    assert rows == "2\t0\t1\tat\n2\t1\t3\tgc\n"


def test_segments_with_only_and_confidence(tag):
    rows = tag(FASTA, "--to segments --only gc --confidence").stdout
    doubt = 0.1**2 / (0.1**2 + 0.9**2)  # about the N, which is one base of six
    assert rows == f"chr1\t4\t10\tgc\t{1 - doubt / 6:.4f}\nchr2\t4\t6\tgc\t1.0000\n"
    tag(FASTA, "--to segments --nbest 2", status=2)
    assert tag("", "--format fasta --to segments --confidence").stdout == ""


def test_segments_of_words(run):
    rows = run("tag -m ice-cream.json --to segments", input="3 3 3 1 1 1\n").stdout
    assert rows == "1\t0\t3\tH\n1\t3\t6\tC\n"
    rows = run("tag -m en-upos -m ner.npz --to segments", input="Marie Curie was born\n").stdout
    assert rows.startswith("1\t0\t1\tPROPN|B-PER\n1\t1\t2\tPROPN|I-PER\n")


def test_score_and_em_read_fasta(tag, run, here):
    tag(FASTA)
    lines = run("score -m dna.json in.fa").stdout.splitlines()
    expected = hmmtag.load("dna.json").score(list("TTAAGG"))
    assert lines[0].endswith("\tchr1") and lines[1] == f"{expected:.6f}\tchr2"
    (here / "gold.txt").write_text("A/AT G/GC T/AT\n")
    assert "dev" in run("em in.fa --format fasta --init dna.json --dev gold.txt -o new.npz").stderr
    run("em in.fa --init dna.json --iterations 1 -o new.npz")
    assert hmmtag.load("new.npz").score(list("TTAAGG")) > expected


def test_a_long_labelled_line_is_read_like_a_short_one(here):
    pairs = [("A", "SEA"), ("1/2", "ISLAND"), ("G", "ISLAND")] * 25_000
    (here / "long.txt").write_text(" ".join(map("/".join, pairs)))
    with pytest.warns(hmmtag.HmmtagWarning, match="75,000 words"):
        [sentence] = hmmtag.read("long.txt")
    assert list(zip(sentence.words, sentence.tags, strict=True)) == pairs


def test_a_model_knows_its_own_states_in_a_short_line(tag, run):
    printed = run("score -m dna.json --tagged", input="A/at G/gc\n").stdout
    assert printed.startswith(f"{log(0.5 * 0.5 * 0.1 * 0.5):.6f}\tA/at G/gc\n")
