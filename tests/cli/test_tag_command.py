import bz2
import gzip
import json
import lzma
import re

import conllu
import pytest

import hmmtag

CONLLU = (
    "# sent_id = 1\r\n# text = We don't book\r\n"
    "1\tWe\twe\t{}\t{}\tCase=Nom\t4\tnsubj\t_\t_\r\n"
    "2-3\tdon't\t_\t_\t_\t_\t_\t_\t_\t_\r\n"
    "2\tdo\tdo\t{}\t{}\t_\t4\taux\t_\t_\r\n"
    "3\tn't\tnot\t{}\t{}\t_\t4\tadvmod\t_\tGloss=a b\r\n"
    "3.1\tgo\tgo\tVERB\tVB\t_\t_\t_\t4:conj\t_\r\n"
    "4\tbook\tbook\t{}\t{}\t_\t0\troot\t_\tSpaceAfter=No\r\n\r\n\r\n"
)
BIS = "राम_N__NNP घर_N__NN गया_V__VM__VF\nवह_PR__PRP खाकर_V__VM__VNF सोया_V__VM__VF\n"


@pytest.mark.parametrize(("model", "field"), [("en-upos", "upos"), ("en-xpos", "xpos")])
def test_conllu_changes_in_the_tag_column_alone(tagged, model, field):
    tags = [tag for _, tag in hmmtag.load(model).tag(["We", "do", "n't", "book"])]
    cells = [cell for tag in tags for cell in ((tag, "X") if field == "upos" else ("X", tag))]
    output = tagged(CONLLU.format(*"X" * 8), f"-m {model}")
    assert output == CONLLU.format(*cells)
    [sentence] = conllu.parse(output)
    assert [token[field] for token in sentence if isinstance(token["id"], int)] == tags


def test_entities_go_into_misc(tagged):
    output = tagged(CONLLU.format(*"X" * 8), "-m ner.npz")
    assert output.count("NER=") == 4
    assert re.sub(r"\|NER=\S+", "", output).replace("NER=O", "_") == CONLLU.format(*"X" * 8)


@pytest.mark.parametrize("to", ["slash", "columns", "conllu", "jsonl"])
def test_confidence_and_nbest_are_both_written(tagged, to):
    words, tagger = ["R", "G"], hmmtag.load("urns.json")
    output = tagged("R G\n", f"-m urns.json --to {to} --confidence --nbest 2")
    numbers = [float(number) for number in re.findall(r"-?\d+\.\d+", output)]
    expected = tagger.confidence(words) + [score for _, score in tagger.nbest(words, 2)]
    assert sorted(numbers) == pytest.approx(sorted(expected), abs=1e-4)


def test_nbest_keeps_a_sentence_of_probability_0(run):
    result = run("tag -m urns.json --nbest 2", input="R purple\n")
    assert re.fullmatch(r"1\t-inf\tR/U\d purple/U\d\n", result.stdout)
    assert "probability 0" in result.stderr


def test_another_decoders_tags_stand_beside_nbest(tagged):
    flags = "-m janet.json --decoder greedy --nbest 1 --to jsonl"
    record = json.loads(tagged("Janet will back the bill", flags))
    assert (record["tags"][2], record["nbest"][0]["tags"][2]) == ("RB", "VB")


def test_beam_and_lexicon(tagged, here):
    (here / "words.tsv").write_text("back\tJJ\n")
    for flags, tag in ("--beam inf", "VB"), ("--beam 0", "RB"), ("--lexicon words.tsv", "JJ"):
        assert f"back/{tag}" in tagged("Janet will back the bill", f"-m janet.json {flags}")


@pytest.mark.parametrize(
    ("scheme", "tags"), [("iob1", "I-PER I-PER"), ("iob2", "B-PER I-PER"), ("bioes", "B-PER E-PER")]
)
def test_schemes(tagged, scheme, tags):
    output = tagged("Marie Curie was born", f"-m ner.npz --scheme {scheme} --to jsonl")
    assert json.loads(output)["tags"][:2] == tags.split()


def test_line_for_line_or_by_paragraph(tagged):
    text = "The dog\nleft. We left.\n\nIt rained.\n"
    assert [len(line.split()) for line in tagged(text, "-m pos.npz").splitlines()] == [2, 5, 0, 3]
    lines = tagged(text, "-m pos.npz --paragraphs").splitlines()
    assert [len(line.split()) for line in lines if line] == [7, 3]


def test_column_does_not_choose_the_model(run):
    assert "-m en-xpos" in run("tag --column xpos", input="Gulls land.\n").stderr
    assert not run("tag --column upos", input="Gulls land.\n").stderr


def test_hierarchical_tags(run, run_json, tagged, here):
    (here / "bis.txt").write_text(BIS * 3, encoding="utf-8")
    run("train bis.txt -o bis.npz")
    assert tagged("राम घर गया", "-m bis.npz") == "राम/N__NNP घर/N__NN गया/V__VM__VF\n"
    assert tagged("राम घर गया", "-m bis.npz --tag-level 2") == "राम/N__NNP घर/N__NN गया/V__VM\n"
    assert tagged("राम घर गया", "-m bis.npz --tag-level 1") == "राम/N घर/N गया/V\n"
    (here / "gold.txt").write_text("राम_N__NN घर_N__NN गया_V__VM__VNF\n", encoding="utf-8")
    reports = [run_json(f"eval gold.txt -m bis.npz --tag-level {level}") for level in (1, 2, 3)]
    assert [report["accuracy"] for report in reports] == [1, 2 / 3, 1 / 3]


@pytest.mark.parametrize("flags", ["-m pos.npz", "-m ner.npz --confidence", "-m pos.npz --nbest 2"])
def test_tags_depend_on_no_neighbour_batch_or_jobs(tagged, flags):
    lines = [" ".join(sentence.words) + "\n" for sentence in hmmtag.read("pos-test.txt")][:12]
    flags += " --format tokens"
    alone = [tagged(line, flags) for line in lines]
    assert tagged("".join(lines[::-1]), flags) == "".join(alone[::-1])
    assert tagged("".join(lines), f"{flags} --jobs 3") == "".join(alone)
    assert tagged("".join(lines), f"{flags} --jobs auto") == "".join(alone)


@pytest.mark.slow
def test_many_batches_keep_their_order(tagged, here):
    text = "".join(f"Gull {i} will book a room in Zed{i % 997}.\n" for i in range(40_000))
    output = tagged(text, "-m pos.npz --jobs 3")
    batches = list(hmmtag.tag_files(hmmtag.load("pos.npz"), "input"))
    assert len(batches) > 1
    assert output.encode() == b"".join(batches)
    assert output.endswith(tagged(text.splitlines()[-1], "-m pos.npz"))


@pytest.mark.parametrize("flags", ["", "--jobs 2", "--to jsonl", "--to conllu --nbest 2"])
def test_empty_input_gives_empty_output(tagged, flags):
    assert tagged("", f"-m pos.npz {flags}") == ""


def test_the_output_may_be_the_input(run, here):
    expected = run("tag -m ner.npz ner-test.conll").stdout
    run("tag -m ner.npz ner-test.conll -o ner-test.conll")
    assert (here / "ner-test.conll").read_text() == expected


@pytest.mark.parametrize("mark", '()[".,/_#|')
def test_a_run_of_one_mark_is_text(tagged, mark):
    record = tagged(mark * 5000, "-m pos.npz --to jsonl").splitlines()
    assert "".join(word for line in record for word in json.loads(line)["words"]) == mark * 5000


@pytest.mark.parametrize(
    ("line", "kept", "message"),
    [
        ("tag pos-test.txt -o pos.npz", "pos.npz", "give -m"),
        ("tag pos-test.txt -o pos-test.txt --max-sentences 1", "pos-test.txt", "cut the input"),
    ],
)
def test_a_slip_in_the_output_loses_nothing(run, here, line, kept, message):
    before = (here / kept).read_bytes()
    assert message in run(line, status=2).stderr
    assert (here / kept).read_bytes() == before


@pytest.mark.parametrize(("ending", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_the_output_is_packed_as_its_name_says(run, here, ending, module):
    expected = run("tag -m pos.npz pos-test.txt").stdout
    run(f"tag -m pos.npz pos-test.txt -o out.{ending}")
    assert module.decompress((here / f"out.{ending}").read_bytes()).decode() == expected


@pytest.mark.parametrize("command", ["inspect", "sample"])
def test_a_model_without_its_flag(run, command):
    assert "after -m" in run(f"{command} pos.npz", status=2).stderr
