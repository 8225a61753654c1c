"""`train --feature-columns`, and the commands that use its model."""

import pytest

import hmmtag

CHUNKS = {"DET": "B-DP", "NOUN": "B-NP", "VERB": "B-VP"}


def write(path, sentences, layout):
    lines = []
    for sentence in sentences:
        for word, tag in zip(sentence.words, sentence.tags, strict=True):
            lines.append(layout.format(word=word, pos=tag, chunk=CHUNKS.get(tag, "O")) + "\n")
        lines.append("\n")
    path.write_text("".join(lines))


@pytest.fixture
def test_split(run, here):
    write(here / "train.txt", hmmtag.read("pos-train.txt"), "{word} {pos} {chunk}")
    sentences = list(hmmtag.read("pos-test.txt"))
    write(here / "gold.txt", sentences, "{word} {pos} {chunk}")
    run("train train.txt --kind crf --feature-columns 2 --dev gold.txt -o chunks.npz")
    return sentences


def test_each_command_reads_the_columns_that_the_model_remembers(run, run_json, here, test_split):
    run("train train.txt --kind crf -o words.npz")
    assert run_json("eval gold.txt -m chunks.npz")["accuracy"] == 1
    assert run_json("eval gold.txt -m words.npz --against chunks.npz")["accuracy"] < 1
    gold = (here / "gold.txt").read_text()
    for source in "gold.txt", "-":
        table = run(f"compare {source} -m words.npz -m chunks.npz", input=gold).stdout
        assert "100.00" in next(line for line in table.splitlines() if "chunks.npz" in line)
    write(here / "input.txt", test_split, "{word} {pos}")
    assert run("tag input.txt -m chunks.npz --jobs 2").stdout.split() == gold.split()
    assert "feature_columns" in run("inspect -m chunks.npz").stdout
    run("train gold.txt --update chunks.npz -o more.npz")
    run("train train.txt --kind memm --feature-columns pos --folds 2")


def test_another_model_can_supply_the_column(run, test_split):
    tagged = run("tag -m pos.npz --to columns", input="The teacher will open the door.\n").stdout
    assert run("tag -m chunks.npz", input=tagged).stdout.split()[:3] == ["The", "DET", "B-DP"]


@pytest.mark.parametrize(
    ("command", "layout", "message"),
    [
        ("tag", "{word}", "lack it"),
        ("tag", "{word}/{pos} {word}/{pos}", "this file reads as slash"),
        ("tag", "{word}\t_\t{pos}", "here that is empty"),
        ("eval", "{word} {chunk}", "here that holds the tags"),
        ("eval", "{pos} {word} {chunk}", "here that holds the words"),
    ],
)
def test_input_without_the_column_is_an_error(run, here, test_split, command, layout, message):
    write(here / "bad.txt", test_split, layout)
    error = " ".join(run(f"{command} bad.txt -m chunks.npz", status=1).stderr.split())
    assert 'bad.txt: the model reads the feature column "2"' in error and message in error


def test_a_column_of_other_values_gets_a_warning(run, here, test_split):
    write(here / "other.txt", test_split, "{word} {chunk} {pos}")
    warning = " ".join(run("tag other.txt -m chunks.npz").stderr.split())
    assert 'holds values like "B-DP' in warning and 'learnt from values like "ADJ' in warning
