"""Describe what programs may rely on in the installed hmmtag, as one fact a line.

To record a release, install it and run this outside the checkout: python surface.py FOLDER
"""

import dataclasses
import inspect
import json
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import click
from click.testing import CliRunner

import hmmtag
from hmmtag.cli.group import cli

ROOT = Path(__file__).resolve().parents[2]

PREPARATIONS = [
    "train pos-train.txt -o pos.npz",
    "train pos-train.txt --kind trigram -o trigram.npz",
    "train pos-train.txt --kind bigram --boundary final -o final.npz",
    "train ner-train.conll -o ner.npz",
    "baseline pos-train.txt -o words.npz",
    "em pos-train.txt --states 3 --iterations 1 -o induced.npz",
    "tag pos-test.txt -m pos.npz -o predicted.txt",
]
JSON_COMMANDS = [
    "eval pos-test.txt -m pos.npz --errors 2 --against words.npz --json",
    "eval pos-test.txt --predicted predicted.txt --json",
    "eval pos-test.txt -m induced.npz --json",
    "eval ner-test.conll -m ner.npz --json",
    "baseline pos-train.txt --test pos-test.txt --json",
    "em pos-test.txt --states 2 --iterations 1 --dev pos-test.txt -o new.npz --json",
    "score text.txt -m pos.npz --next 2 --json",
    "inspect -m pos.npz --json",
    "inspect -m trigram.npz --json",
    "inspect -m final.npz --json",
    "inspect -m words.npz --json",
    "inspect -m ice-cream.json --json",
    "inspect -m pos.npz --word the --json",
    "inspect -m ice-cream.json --trellis 1 --json",
    "inspect -m ice-cream.json --trellis 1 --steps --json",
    "compare pos-test.txt -m pos.npz -m words.npz --json",
    "score pos-test.txt -m pos.npz --tagged --json",
    "tag text.txt -m ner.npz --to doccano",
    "tag text.txt -m ner.npz --to label-studio",
    "tag text.txt -m ner.npz --to prodigy",
    "tag text.txt -m ner.npz --to jsonl --confidence --nbest 2",
    "tag pos-test.txt -m pos.npz --to jsonl --max-sentences 1",
]
# The keys of these objects, and of the objects in them, are tags, types or states.
KEYED_BY_TAG = {"per_tag", "per_type", "mapping", "start", "stop", "commonest_words"}
KEYED_BY_TWO_TAGS = {"confusion", "transitions", "final"}


def command_facts():
    yield from _facts_of_command("hmmtag", cli)
    for name in cli.list_commands(None):
        yield from _facts_of_command(name, cli.get_command(None, name))


def _facts_of_command(name, command):
    for parameter in command.params:
        is_option = isinstance(parameter, click.Option)
        flags = parameter.opts if is_option else ["FILES"]
        if parameter.required:
            yield f"{name} requires {flags[-1]}"
        for flag in flags:
            is_switch = is_option and parameter.is_flag
            yield f"{name} {flag} is a switch" if is_switch else f"{name} {flag} takes a value"
        for choice in getattr(parameter.type, "choices", ()):
            yield f"{name} {flags[-1]} accepts {choice}"
        if type(parameter.default) in (int, float, str):
            yield f"{name} {flags[-1]} defaults to {parameter.default}"


def json_facts():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(ROOT / "corpora/sample", ".", dirs_exist_ok=True)
        shutil.copy(ROOT / "models/ice-cream.json", ".")
        Path("text.txt").write_text("Marie Curie was born in Warsaw.\n")
        for line in PREPARATIONS:
            _run(line)
        for line in JSON_COMMANDS:
            for path in _key_paths(json.loads(_run(line)), ""):
                yield f"{line}: {path}"


def _run(line):
    result = CliRunner().invoke(cli, line.split(), catch_exceptions=False)
    assert result.exit_code == 0, f"{line}\n{result.output}"
    return result.stdout


def _key_paths(value, path):
    """Yield the path and type of each value. A null has no type, so it may gain one."""
    name = path.rpartition(".")[2]
    if isinstance(value, dict):
        has_tags_as_keys = name in KEYED_BY_TAG | KEYED_BY_TWO_TAGS or any(
            path == f".{outer}.*" for outer in KEYED_BY_TWO_TAGS
        )
        for key, item in value.items():
            yield from _key_paths(item, f"{path}.{'*' if has_tags_as_keys else key}")
    elif isinstance(value, list):
        for item in value:
            yield from _key_paths(item, f"{path}[]")
    elif value is None:
        yield path
    else:
        kinds = {bool: "true or false", str: "a string", int: "a number", float: "a number"}
        yield from (path, f"{path} is {kinds[type(value)]}")


def python_facts():
    for name in hmmtag.__all__:
        value = getattr(hmmtag, name)
        yield f"{name} is public"
        if inspect.isfunction(value):
            yield from _facts_of_signature(name, value)
        elif issubclass(value, BaseException):
            yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-1])
    yield from _facts_of_signature("Sentence", hmmtag.Sentence)
    yield from _facts_of_signature("HmmtagError", hmmtag.HmmtagError)
    for name, value in _public_objects().items():
        yield from _facts_of_object(name, value)


def _public_objects():
    """Return one of each object that the library hands out. Counts has no public members."""
    corpus = [[("Ada", "B-PER"), ("left", "O")], [("left", "O"), ("Oslo", "B-LOC")]]
    tagger, iterations = hmmtag.train(corpus), []
    hmmtag.em([["a", "b"]], states=2, iterations=1, progress=iterations.append)
    gold = [[("Ada", "O"), ("left", "B-LOC")], *corpus]
    report = hmmtag.evaluate(tagger, gold, errors=1, against=tagger)
    return {
        "Tagger": tagger,
        "Tagger.posteriors()": tagger.posteriors(["Ada"]),
        "Tagger.trellis()": tagger.trellis(["Ada"]),
        "Sentence": hmmtag.Sentence(["a"]),
        "Iteration": iterations[0],
        "HmmtagError": hmmtag.HmmtagError("message"),
        "Report": report,
        "Report.known": report.known,
        "Report.by_frequency[]": report.by_frequency[0],
        "Report.per_tag[]": report.per_tag["O"],
        "Report.entities": report.entities,
        "Report.errors[]": report.errors[0],
        "Report.errors[].example": report.errors[0].example,
        "Report.against": report.against,
    }


def _facts_of_object(name, value):
    inherited = {*dir(tuple), *dir(Exception)}
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    members = {field.name for field in fields} | (set(dir(value)) - inherited)
    for member in sorted(member for member in members if not member.startswith("_")):
        yield f"{name} has {member}"
        if inspect.ismethod(getattr(value, member)):
            yield from _facts_of_signature(f"{name}.{member}", getattr(value, member))
    for position, field in enumerate(getattr(value, "_fields", ())):
        yield f"{name} has {field} at position {position}"


def _facts_of_signature(name, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name}() takes {parameter.name} at position {position}"
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{name}() takes {parameter.name} by name"
        if parameter.default is parameter.empty:
            yield f"{name}() requires {parameter.name}"
        else:
            yield f"{name}() has the default {parameter.name}={parameter.default!r}"


PARTS = {"commands": command_facts, "json": json_facts, "python": python_facts}

if __name__ == "__main__":
    for part, facts in PARTS.items():
        lines = "".join(f"{fact}\n" for fact in dict.fromkeys(facts()))
        Path(sys.argv[1], f"{part}.txt").write_text(lines, encoding="utf-8")
