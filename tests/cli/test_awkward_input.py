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


@pytest.mark.parametrize(
    "lines",
    [
        "New York\tB-LOC\nRome\tB-LOC\n",
        "New York,B-LOC\nRome,B-LOC\n",
        "Blue Karix Pro\tB-ORG\n" * 5000,
        "Blue Karix Pro\tB-ORG\n" * 5000 + "New York\tB-LOC\n",
    ],
    ids=["tabs", "commas", "equally long", "one shorter"],
)
def test_names_of_several_words_in_a_lexicon_are_sent_to_rules(run, here, lines):
    (here / "names").write_text(lines)
    [warning] = run("tag -m ner.npz --lexicon names", input="We left.\n").stderr.splitlines()
    assert "of several words" in warning and "--rules" in warning


def test_a_corpus_whose_tokens_hold_spaces_is_a_good_lexicon(run, here):
    (here / "corpus").write_text("New York\tB-LOC\nsleeps\tO\n\nRome\tB-LOC\nburns\tO\n")
    assert not run("tag -m ner.npz --lexicon corpus", input="We left.\n").stderr


def test_a_list_of_names_is_not_taken_for_a_sentence_in_silence(run):
    assert "add --format text" in run("tag -m en-ner name-a-line.txt --to csv").stderr
    result = run("tag -m en-ner name-a-line.txt --to csv --format text")
    texts = [row.split(",")[4] for row in result.stdout.splitlines()]
    assert texts == ["text", "John", "Mary", "Peter"] and not result.stderr


@pytest.mark.parametrize("words", ["Janet will back the bill", "Hello Mary Smith !", "A C G T"])
def test_a_sentence_with_a_word_on_each_line_needs_no_warning(run, words):
    assert not run("tag -m pos.npz", input=words.replace(" ", "\n") + "\n").stderr


@pytest.mark.parametrize("opening", ["", "From maria@example.com Mon Mar  4 10:00:00 2024\n"])
@pytest.mark.parametrize("command", ["tag", "score"])
def test_undecoded_mail_is_named_once(run, here, command, opening):
    (here / "copy").write_text(opening + (here / "mail.eml").read_text())
    assert run(f"{command} -m pos.npz copy mail.eml").stderr.count("copy: this is undecoded") == 1
    assert run(f"{command} -m pos.npz copy mail.eml").stderr.count("Warning") == 1
    assert not run(f"{command} -m pos.npz copy --format text").stderr


def test_lines_that_open_with_a_speaker_are_not_mail(run):
    assert not run("tag -m pos.npz", input="Ada: We left.\nBo: We did too.\nDate: soon\n").stderr


@pytest.mark.parametrize("command", ["tag -m pos.npz", "cluster -o new.npz --min-count 1"])
def test_pictures_in_a_folder_of_texts_are_passed_over(run, here, command):
    (here / "texts").mkdir()
    (here / "texts/b.txt").write_text("The dogs bark at us.\n")
    expected = run(f"{command} texts").stdout
    for number in range(30):
        (here / f"texts/a{number}.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    result = run(f"{command} texts")
    assert result.stdout == expected and "and 25 more: not text" in result.stderr
    assert "not text" in run(f"{command} texts/a0.png", status=1).stderr


@pytest.mark.parametrize("depth", [996, 5000])
def test_deep_json_is_read_or_its_depth_is_named(run, here, depth):
    (here / "deep").write_text('{"words": ["Hi"], "x": ' + "[" * depth + "]" * depth + "}\n")
    try:
        assert next(hmmtag.read("deep")).words == ["Hi"]
    except hmmtag.CorpusError as error:  # How deep Python can go depends on its release.
        assert "depth" in error.message


def test_words_that_were_named_may_look_like_tags(here):
    rows = ["NN\tb", "VBZ\ti", "DT\tb", "JJ\to", "NNS\tx", "IN\ty", ""]
    (here / "rows").write_text("\n".join(rows * 3))
    assert next(hmmtag.read("rows", word_column=1, column=2)).words[0] == "NN"


@pytest.mark.parametrize(
    "content",
    [
        "a,b\n1" + " " * 400_000 + "x,John\n",
        '[{"data": 1, ' + '"annotations": [{ ' * 30_000,
    ],
    ids=["spaces after a number", "openings of annotations"],
)
def test_no_pattern_backtracks_on_a_long_line(finish, here, content):
    (here / "long").write_text(content)  # Quadratic time would outlast the fixture's patience.
    flags = "--text-column 2" if content.startswith("a") else ""
    assert finish(f"tag -m pos.npz long {flags}")[0] == 0


@pytest.mark.parametrize(
    ("flag", "accuracy"), [("", 0.25), ("--predicted-column 3", 0.75), ("--predicted-column 2", 1)]
)
def test_predictions_are_in_the_last_column_unless_another_is_named(run_json, flag, accuracy):
    line = f"gold.txt --predicted predicted.txt --column 2 {flag}"
    assert run_json(f"eval {line}")["accuracy"] == accuracy
    assert run_json(f"compare {line}")["results"][0]["score"] == accuracy


def test_a_predicted_column_that_does_not_fit_is_an_error(run):
    line = "eval gold.txt --predicted-column 9"
    assert 'no column "9"' in run(f"{line} --predicted predicted.txt", status=1).stderr
    assert (
        "leave out --predicted-column" in run(f"{line} --predicted pos-test.txt", status=1).stderr
    )
    assert "add --predicted" in run(line, status=2).stderr


@pytest.mark.parametrize("command", ["eval", "compare"])
def test_a_column_that_is_scored_against_itself_is_warned_of(run, command):
    line = f"{command} predicted.txt --predicted predicted.txt --column"
    assert "the predictions equal the gold" in run(f"{line} 4").stderr
    assert not run(f"{line} 2").stderr


def test_the_report_names_what_it_scored(run):
    assert run("eval pos-test.txt -m ner.npz -m pos.npz").stdout.startswith("Accuracy of pos.npz")
    assert "of predicted.txt" in run("eval gold.txt --predicted predicted.txt").stdout


@pytest.mark.parametrize(
    ("content", "has_tags"),
    [
        ("The/DET dog/NOUN left/VERB\n", True),
        ("The\tDET\ndog\tNOUN\n", True),
        ('{"words": ["Hi"], "tags": ["INTJ"]}\n', True),
        ('{"words": ["Hi"]}\n', False),
        ("The\ndog\nleft\n.\n", False),
        ("The dog left.\n", False),
    ],
)
def test_score_says_when_it_leaves_tags_aside(run, content, has_tags):
    assert ("not its tags" in run("score -m pos.npz", input=content).stderr) == has_tags


def test_records_with_keys_of_their_own_are_too_many_columns(run, here):
    (here / "keys").write_text("".join(f'{{"text": "Hi", "k{i}": 1}}\n' for i in range(20_000)))
    line = "tag -m pos.npz keys --text-column text --to"
    assert "over the limit of 16,384" in run(f"{line} csv", status=1).stderr
    assert run(f"{line} jsonl").stdout.count("\n") == 20_000


def test_a_table_too_large_for_memory_is_refused(run, here, monkeypatch):
    monkeypatch.setattr("hmmtag.support.memory.available", lambda: 2**28)
    (here / "keys").write_text("".join(f'{{"text": "Hi", "k{i}": 1}}\n' for i in range(9000)))
    result = run("tag -m pos.npz keys --text-column text --to csv", status=1)
    assert "9,000 columns needs about" in result.stderr


@pytest.mark.parametrize(
    "text", ["Austin/TX Dallas/TX\nand/or either/or\n", "km/h mi/h m/h\nkg/m g/m cm/m\n"]
)
def test_what_follows_a_slash_is_not_dropped_in_silence(run, text):
    assert "add --format text" in run("tag -m pos.npz", input=text).stderr
    assert not run("tag -m pos.npz --format slash", input=text).stderr


@pytest.mark.parametrize("text", ["The/DT dog/NN left/VBD\n", "A/art dog/sub a/art cat/sub ./.\n"])
def test_tagged_text_is_tagged_again_without_a_warning(run, text):
    result = run("tag -m pos.npz", input=text)
    assert "dog/NOUN" in result.stdout and not result.stderr
