"""The sections that time tagging. Each prints its tables, and works in the current folder."""

import shutil
import sys
from itertools import islice
from pathlib import Path

import hmmtag
from benchmarks import inputs, peers
from benchmarks.inputs import CORPORA, count_words
from benchmarks.rivals import peer_model, peer_tagging, peer_training, spacy_python
from benchmarks.timing import (
    HMMTAG,
    Cost,
    Job,
    as_fast,
    as_long,
    medians,
    one_core,
    run,
    seconds_of,
    tagging,
    training,
)
from experiments.output import print_table

BUNDLED = ("en-upos", "en-xpos", "en-ner")
RUSTLING = "rustling HMM"
RATIO_HEADERS = ["Work", "hmmtag", "The other", "Ratio"]
CALL_ROUNDS, CALL_SENTENCES = 21, 5_000
START_RUNS = 25
ANNOTATE = """
import sys, hmmtag
with open(sys.argv[1], encoding="utf-8") as file:
    documents = hmmtag.load("en-ner").annotate_many(file)
    print(sum(len(getattr(document, sys.argv[2])) for document in documents))
"""


def default_model() -> str:
    """Train the default kind on EWT UPOS, and return the model's file."""
    inputs.write_ewt()
    run(training("train.tsv", "default.npz"))
    return "default.npz"


def beside_peers() -> None:
    inputs.write_ewt()
    inputs.write_brown()
    systems: dict[str, tuple[Cost, Job]] = {}  # training, and tagging Brown
    for kind in "lexicalized", "hybrid", "crf":
        (cost,) = medians([training("train.tsv", f"{kind}.npz", "--kind", kind)], runs=3)
        systems[f"hmmtag `{kind}`"] = cost, tagging(f"{kind}.npz", "brown.tokens")
    for name in peers.PEERS:
        systems[name] = peer_training(name), peer_tagging(name, "brown.tokens")
    if shutil.which("hunpos-train") and shutil.which("hunpos-tag"):
        (cost,) = medians([Job(["hunpos-train", "HunPos.model"], "train.tsv")], runs=3)
        systems["HunPos"] = cost, Job(["hunpos-tag", "HunPos.model"], "brown.words")

    tagged = medians([brown for _, brown in systems.values()], runs=3)
    rows = [
        [name, trained.time, cost.time, f"{cost.seconds / tagged[0].seconds:.1f}×", cost.memory]
        for (name, (trained, _)), cost in zip(systems.items(), tagged, strict=True)
    ]
    headers = ["System", "Training", "Tagging", "Over the default's", "Tagging memory"]
    caption = f"Training on EWT UPOS, and tagging Brown's {count_words('brown.tokens'):,} tokens"
    print_table(caption, headers, rows)


def library_calls() -> None:
    inputs.write_wikipedia()
    tagger = hmmtag.load(default_model())
    peer_training(RUSTLING)
    predict = peers.load_hmm(peer_model(RUSTLING))

    def ours_singly(sentences: list[list[str]]) -> None:
        for words in sentences:
            tagger.tag(words)

    def theirs_singly(sentences: list[list[str]]) -> None:
        for words in sentences:
            predict([words])

    contests = {
        "`tag(words)`, a call for each sentence": (ours_singly, theirs_singly),
        f"`tag_sents`, {CALL_SENTENCES:,} sentences a call": (tagger.tag_sents, predict),
    }
    rows = []
    with open("large.tokens", encoding="utf-8") as file, one_core():
        for work, functions in contests.items():
            rounds = []
            for _ in range(CALL_ROUNDS):  # Every round reads on, so no sentence comes twice.
                if sentences := [line.split() for line in islice(file, CALL_SENTENCES)]:
                    rounds.append([seconds_of(f, sentences) / len(sentences) for f in functions])
            if not rounds:
                raise inputs.Missing(f"more text in {CORPORA / 'wikipedia'}")
            ours, theirs = map(Cost, zip(*rounds, strict=True))
            times = ours.in_units("µs", 1e6), theirs.in_units("µs", 1e6)
            rows.append([work, *times, as_fast(ours.seconds, theirs.seconds)])
    print_table("Time for a sentence of Wikipedia, against rustling's HMM", RATIO_HEADERS, rows)


def large_file() -> None:
    inputs.write_wikipedia()
    model, file = default_model(), "large.tokens"
    ours, theirs = medians([tagging(model, file), peer_tagging(RUSTLING, file)])
    work = "The default kind, against rustling's HMM"
    row = [work, ours.time, theirs.time, as_fast(ours.seconds, theirs.seconds)]
    print_table(f"{count_words(file):,} tokens of Wikipedia, file to file", RATIO_HEADERS, [row])


def annotating() -> None:
    inputs.write_wikipedia()
    jobs = {"`tag --to csv`": tagging("en-ner", "raw.txt", "--to", "csv")}
    for part in "entities", "tokens":
        job = Job([sys.executable, "-c", ANNOTATE, "raw.txt", part])
        jobs[f"`annotate_many`, reading `{part}`"] = job
    costs = medians(list(jobs.values()))
    rows = [
        [name, cost.time, as_long(cost.seconds, costs[0].seconds)]
        for name, cost in zip(jobs, costs, strict=True)
    ]
    caption = f"`en-ner` on {count_words('raw.txt'):,} words, with a paragraph for each text"
    print_table(caption, ["Program", "Time", "Ratio"], rows)


def output_forms() -> None:
    inputs.write_wikipedia()
    model = default_model()
    forms = ["--to slash", "--to jsonl", "--to conllu", "--confidence"]
    jobs = {f"`{flags}`": tagging(model, "raw.txt", *flags.split()) for flags in forms}
    jobs["`--to slash`, from tokens"] = tagging(model, "raw.tokens")
    costs = medians(list(jobs.values()), runs=3)
    rows = [
        [name, cost.time, f"{cost.seconds / costs[0].seconds:.2f}×", cost.memory]
        for name, cost in zip(jobs, costs, strict=True)
    ]
    caption = f"The default kind on {count_words('raw.txt'):,} words of raw text"
    print_table(caption, ["Output", "Time", "Time over `slash`", "Peak memory"], rows)


def bundled_models() -> None:
    inputs.write_wikipedia()
    Path("hello.txt").write_text("Janet will back the bill.\n")
    starts = [Job([HMMTAG, "tag", "-m", model], "hello.txt") for model in BUNDLED]
    bare, *cold = medians([Job([sys.executable, "-c", "import numpy, click"]), *starts], START_RUNS)
    words, rows = count_words("raw.txt"), []
    for model, start in zip(BUNDLED, cold, strict=True):
        small, large = medians([tagging(model, "raw-tenth.txt"), tagging(model, "raw.txt")], runs=3)
        speed = f"{round(words / large.seconds, -4):,.0f}"
        rows.append([f"`{model}`", start.time, large.time, speed, small.memory, large.memory])
    rows.append(["`import numpy, click` alone", bare.time, "", "", "", ""])
    headers = ["Model", "One sentence", "The text", "Words a second"]
    headers += ["Memory, a tenth", "Memory, all"]
    print_table(f"One sentence from a cold start, and {words:,} words of raw text", headers, rows)


def entities() -> None:
    inputs.write_wikipedia()
    inputs.write_entities()
    text, tokens = "raw-tenth.txt", "raw-tenth.tokens"
    ours, theirs = medians(
        [tagging("en-ner", text), peer_tagging("CRFsuite", tokens, "entities.tsv")]
    )
    work = "`en-ner` on raw text, against CRFsuite on its tokens"
    row = [work, ours.time, theirs.time, as_fast(ours.seconds, theirs.seconds)]
    print_table(f"Entities in {count_words(text):,} words", RATIO_HEADERS, [row])


def records() -> None:
    inputs.write_records()

    def from_records(file: str) -> Job:
        return Job([HMMTAG, "tag", "-m", "en-ner", "--text-column", "text", file])

    contests = {
        "CSV to a table": ("records.csv", "csv"),
        "JSON Lines to JSON Lines": ("records.jsonl", "jsonl"),
    }
    rows = []
    for work, (file, form) in contests.items():
        jobs = [from_records(file), tagging("en-ner", "records.txt", "--to", form)]
        ours, lines = medians(jobs, runs=3)
        rows.append(
            [work, ours.time, lines.time, as_long(ours.seconds, lines.seconds), ours.memory]
        )
    (tenth,) = medians([from_records("records-tenth.csv")], runs=3)
    rows.append(["A tenth of the CSV file", tenth.time, "", "", tenth.memory])
    count = Path("records.txt").read_bytes().count(b"\n")
    headers = ["Work", "Records", "Plain lines", "Ratio", "Peak memory"]
    print_table(f"`en-ner` on {count:,} short records", headers, rows)


def beside_spacy() -> None:
    python, file = spacy_python(), "raw-short.txt"
    inputs.write_wikipedia()
    rows = []
    for model, work in ("en-upos", "tags"), ("en-ner", "entities"):
        jobs = [tagging(model, file), Job([python, peers.__file__, "spacy", work, file])]
        ours, theirs = medians(jobs)
        ratio = as_fast(ours.seconds, theirs.seconds)
        rows.append([f"`{model}`", ours.time, theirs.time, ratio, ours.memory, theirs.memory])
    headers = ["Model", "hmmtag", "spaCy", "Ratio", "hmmtag's memory", "spaCy's memory"]
    print_table(f"{count_words(file):,} words of raw text, against `en_core_web_sm`", headers, rows)
