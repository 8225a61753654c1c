"""The targets that are not experiments."""

import json
import shutil

import pytest

import hmmtag

pytestmark = pytest.mark.slow


def test_bare_make_only_prints_help(make, tmp_path):
    assert make().startswith("make demo")
    assert not list(tmp_path.iterdir())


def test_demo_installs_only_the_package(make, tmp_path):
    commands = make("--dry-run", "demo", "INSTALL=yes", f"VENV={tmp_path / 'venv'}")
    assert "--editable ." in commands
    assert "--group" not in commands and "matplotlib" not in commands


def test_demo_tags_first_and_then_evaluates(make):
    output = make("demo")
    assert output.splitlines()[1].startswith("Janet/") and "back/VERB" in output
    assert "Ada/B-PER Byron/I-PER flew/O from/O London/B-LOC to/O Oslo/B-LOC" in output
    assert "model-labelled" in output and "NOUN" in output and "LOC" in output


@pytest.fixture
def english_corpora(small_ewt, write_sample):
    """The samples, in every folder that the bundled models learn from."""
    corpora = small_ewt.parent
    (corpora / "gum-open").mkdir()
    shutil.copy(small_ewt / "test.conllu", corpora / "gum-open")
    for name in "silver-ner", "crossner", "wikigold", "wnut17", "btc":
        write_sample("ner-train.conll", corpora / name / "all.conll", "{word}\t{tag}")
    write_sample("ner-train.conll", corpora / "silver-ner/wikinews.conll", "{word}\t{tag}")
    mention = {"sent_id": 0, "pos": [0, 1], "type": "LOC"}
    document = {"sents": [["Bergen", "is", "wet", "."]], "vertexSet": [[mention]]}
    (corpora / "redocred").mkdir()
    (corpora / "redocred/dev.json").write_text(json.dumps([document]))
    (corpora / "wikipedia").mkdir()
    lines = [" ".join(sentence.words) for sentence in hmmtag.read(small_ewt / "train.conllu")]
    (corpora / "wikipedia/text.txt").write_text("\n".join(3 * lines), "utf-8")


def test_bundled_builds_all_or_nothing_within_the_limit(make, english_corpora, tmp_path):
    folder = tmp_path / "bundled"
    assert "over 50,000" in make("bundled", "BUNDLED_BYTES=50000", fails=True)
    assert not list(folder.iterdir())
    make("bundled")
    for name, kind, tag in (
        ("en-upos", "hybrid", "NOUN"),
        ("en-xpos", "hybrid", "XNOUN"),
        ("en-ner", "crf", "S-LOC"),
    ):
        tagger = hmmtag.load(folder / f"{name}.npz")
        assert (tagger.settings["kind"], tag in tagger.tags) == (kind, True)
        assert tagger.inspect()["sizes"]["clustered_words"] > 0
    first = (folder / "en-upos.npz").read_bytes()
    (folder / "en-upos.npz").unlink()
    make("bundled", "ONLY=en-upos")
    assert (folder / "en-upos.npz").read_bytes() == first


def test_bundled_names_a_folder_that_it_lacks(make, small_ewt):
    assert "wikipedia" in make("bundled", fails=True)


def test_results_page_takes_only_complete_tables(make, tmp_path):
    def slot(name, text):
        return f"About {name}.\n\n<!-- results/{name}.md -->\n\n{text}<!-- end -->\n"

    page, others = tmp_path / "page.md", slot("ner", "| kept |\n\n") + slot("lm", "| too |\n\n")
    page.write_text(slot("toy", "| old |\n\n") + others)
    make("toy", "ner", fails=True)
    assert "make ner" in make("results-page")
    assert page.read_text() == slot("toy", (tmp_path / "results/toy.md").read_text()) + others
