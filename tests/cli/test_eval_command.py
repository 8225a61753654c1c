import shutil

import pytest

import hmmtag


def scores(report):
    return report["accuracy"], report["confusion"], report.get("entities")


@pytest.mark.parametrize("extras", ["", "--confidence", "--nbest 2", "--confidence --nbest 2"])
@pytest.mark.parametrize("to", ["slash", "columns", "conllu", "jsonl"])
@pytest.mark.parametrize(("gold", "model"), [("pos-test.txt", "pos"), ("ner-test.conll", "ner")])
@pytest.mark.slow
def test_what_tag_writes_scores_as_its_model_does(run, run_json, gold, model, to, extras):
    run(f"tag {gold} -m {model}.npz --to {to} {extras} -o output")
    expected = run_json(f"eval {gold} -m {model}.npz")
    assert scores(run_json(f"eval {gold} --predicted output")) == scores(expected)


def test_words_that_word_tag_cannot_spell(run, run_json, here):
    (here / "gold.tsv").write_text("The\tDET\n1\\/2\tNUM\nNew York\tPROPN\n.\tPUNCT\n")
    run("tag gold.tsv -m pos.npz --to slash -o output")
    assert run_json("eval gold.tsv --predicted output")["tokens"] == 4


def test_json_is_the_librarys_report(run_json):
    report = run_json("eval ner-test.conll -m ner.npz --rare 2 --strict --errors 2")
    gold = hmmtag.read("ner-test.conll")
    expected = hmmtag.evaluate(hmmtag.load("ner.npz"), gold, rare=2, strict=True, errors=2)
    assert report == expected.to_dict()
    assert {"known", "unknown", "rare", "common", "by_frequency", "per_tag"} < set(report)


@pytest.mark.parametrize(("flags", "scheme"), [("", "iob2"), ("--scheme bioes", "bioes")])
def test_entity_tags_are_scored_in_iob2_unless_asked(run_json, flags, scheme):
    report = run_json(f"eval ner-test.conll -m ner.npz {flags}")
    assert report["settings"]["scheme"] == scheme
    assert ("E-PER" in report["per_tag"]) == (scheme == "bioes")


def test_flags_for_entities_warn_on_other_tags(run):
    assert "no entity tags" in run("eval pos-test.txt -m pos.npz --strict").stderr
    assert not run("eval pos-test.txt -m pos.npz --strict -q").stderr
    assert not run("-q eval pos-test.txt -m pos.npz --strict").stderr


def test_the_column_and_tag_map_are_remembered(run, run_json, here, treebank):
    (here / "map").write_text("xPROPN\tN\nxNOUN\tN\n")
    run("train gold.conllu --column xpos --tag-map map -o model.npz")
    (here / "map").unlink()
    report = run_json("eval gold.conllu -m model.npz")
    assert report["accuracy"] > 0.9 and {"N", "xDET"} < set(report["per_tag"])
    assert "\tbaker\t_\tNOUN\tN\t" in run("tag gold.conllu -m model.npz").stdout
    run("train gold.conllu --update model.npz -o twice.npz")
    assert hmmtag.load("twice.npz").tags == hmmtag.load("model.npz").tags


def test_a_tag_map_renames_the_models_tags_too(run_json, here):
    (here / "map").write_text("PROPN\tN\nNOUN\tN\n")
    report = run_json("eval pos-test.txt -m pos.npz --tag-map map")
    assert "NOUN" not in report["per_tag"]
    assert report["accuracy"] >= run_json("eval pos-test.txt -m pos.npz")["accuracy"]


def test_predictions_in_another_column_are_not_taken_for_perfect(run, run_json, treebank):
    run("baseline gold.conllu --column xpos -o words.npz")
    run("tag gold.conllu -m words.npz -o output")
    assert "--predicted-column" in run("eval gold.conllu --predicted output").stderr
    assert run_json("eval gold.conllu --predicted output --predicted-column xpos")["accuracy"] < 1
    report = run_json("eval gold.conllu --predicted output --against words.npz")
    assert report["accuracy"] < 1 and report["against"]["difference"] == 0


@pytest.mark.parametrize(("task", "kind"), [("pos-{}.txt", "word"), ("ner-{}.conll", "phrase")])
def test_a_saved_baseline_scores_as_it_reported(run_json, task, kind):
    train, test = task.format("train"), task.format("test")
    report = run_json(f"baseline {train} --kind {kind} --test {test} -o saved.npz")
    assert report == run_json(f"eval {test} -m saved.npz")
    against = run_json(f"eval {test} -m {test[:3]}.npz --decoder posterior --against saved.npz")
    assert against["against"]["rival"] == report.get("entities", {}).get("f1", report["accuracy"])


@pytest.mark.parametrize(
    "line",
    [
        "eval pos-test.txt -m pos.npz",
        "inspect -m pos.npz",
        "em pos-test.txt --states 2 --iterations 2 --dev pos-test.txt -o new.npz",
    ],
)
@pytest.mark.slow
def test_plots(run, here, line):
    assert "Saved plot.svg" in run(line, "--plot", "plot.svg").stderr
    assert "</svg>" in (here / "plot.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "line",
    [
        "eval wrong.tsv -m odd.npz --errors 9",
        "eval wrong.tsv -m odd.npz",
        "inspect -m odd.npz",
        "inspect -m odd.npz --word [bold]",
        "inspect -m odd.npz --trellis [bold]",
    ],
)
def test_words_and_tags_stay_text(run, here, line):
    (here / "odd.tsv").write_text("[bold]\t[/]\n[bold]\t\x1b[31m\n\x1b[2J\tPRP$\n\n" * 3)
    (here / "wrong.tsv").write_text("[bold]\tPRP$\n[bold]\t[/]\n\x1b[2J\t\x1b[31m\n\n" * 3)
    run("train odd.tsv --format columns -o odd.npz")
    output = run(line, *["--format", "columns"] * line.startswith("eval")).output
    assert "\x1b" not in output
    assert "[/]" in output and "\\x1b[31m" in output


def test_escape_codes_in_an_error_stay_text(run):
    errors = run("tag -m pos.npz", "\x1b[2J.txt", status=1).stderr
    assert "\x1b" not in errors and "\\x1b[2J.txt" in errors


@pytest.mark.parametrize("task", ["pos-{}.txt", "ner-{}.conll"])
def test_each_input_gets_its_own_score(run, run_json, here, task):
    first, second, model = task.format("test"), task.format("train"), f"-m {task[:3]}.npz"
    (here / "folder").mkdir()
    for name in "ab":
        shutil.copy(first, here / "folder" / name)
    inputs = [first, second, "folder/"]
    report = run_json(f"eval {' '.join(inputs)} {model}")
    for path, file in zip(inputs, report["per_file"], strict=True):
        alone = run_json(f"eval {path} {model}")
        expected = {"path": path, "tokens": alone["tokens"], "accuracy": alone["accuracy"]}
        if "entities" in alone:
            expected["f1"] = alone["entities"]["f1"]
        assert file == expected and "per_file" not in alone
    assert report["tokens"] == sum(file["tokens"] for file in report["per_file"])
    assert "By input" in run(f"eval {first} {second} {model}").stdout


def test_the_scores_of_induced_states_on_each_input_add_up(run, run_json):
    run("em pos-train.txt --states 4 --iterations 1 -o states.npz")
    report = run_json("eval pos-test.txt pos-train.txt -m states.npz")
    correct = sum(file["tokens"] * file["accuracy"] for file in report["per_file"])
    assert correct == pytest.approx(report["tokens"] * report["many_to_one"])


@pytest.mark.parametrize("command", ["eval", "compare"])
@pytest.mark.parametrize(("gold", "model"), [("pos-test.txt", "pos"), ("ner-test.conll", "ner")])
def test_a_models_own_output_is_not_taken_for_gold(run, command, gold, model):
    run(f"tag {gold} -m {model}.npz -o output")
    errors = run(f"{command} {gold} output -m {model}.npz").stderr
    assert errors.count("own output") == 1 and errors.startswith("Warning: output:")


def test_a_small_corpus_that_was_learnt_by_heart_gets_no_warning(run, run_json):
    assert run_json("eval ner-train.conll -m ner.npz")["accuracy"] == 1
    assert not run("eval ner-train.conll -m ner.npz").stderr
