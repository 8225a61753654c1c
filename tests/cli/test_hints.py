"""A flag that a message names exists on every command that can give that message."""

import ast
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import hmmtag
from hmmtag.cli.group import COMMANDS, cli

PACKAGE = Path(hmmtag.__file__).parent
FLAG = r"(?<![\w(-])--[a-z][a-z-]*[a-z]\b"
READERS = [name for name in COMMANDS if name not in ("sample", "inspect")]
SCORERS = ["eval", "compare", "baseline", "train", "em"]
# The commands that reach the modules whose paths start so. The longest start that fits counts.
# A flag that any other module names must exist on some command.
REACHED_BY = {
    **{f"cli/commands/{name}.py": [name] for name in COMMANDS},
    "cli/in_place.py": ["tag"],
    "corpus/": READERS,
    "corpus/formats/conllu/rewrite": ["tag"],
    "corpus/formats/spreadsheet/": ["tag"],
    "corpus/records/": ["tag"],
    "evaluation/": SCORERS,
    "evaluation/comparison.py": ["compare"],
    "evaluation/folds.py": ["train"],
    "evaluation/leaks.py": ["eval", "compare"],
    "lineup.py": ["tag"],
    "model/adapting.py": ["train"],
    "model/base.py": COMMANDS,
    "model/counts.py": ["train"],
    "model/linear/": ["train"],
    "model/nbest_memory.py": ["tag"],
    "streaming.py": ["tag"],
    "tags/": SCORERS,
    "training.py": ["train"],
    "unsupervised.py": ["em"],
}
# These come only after that flag was given, or under a condition that the code checks.
CONDITIONAL = {
    ("corpus/batches.py", "--text-column"),
    ("corpus/formats/builder.py", "--skip-bad"),
    ("corpus/lexicon.py", "--lexicon-share"),
    ("evaluation/evaluate.py", "--rules"),
    ("evaluation/scorer.py", "--only"),
}


def flags_of(name):
    command = cli.get_command(None, name)
    return {flag for param in command.params for flag in param.opts}


FLAGS = {name: flags_of(name) for name in COMMANDS}


def can_be_followed(flag, message, command):
    """A message may also send the user to another command, by its name."""
    named = re.findall(r"(?:`|hmmtag |\b(?=train\b))(\w+)", message)
    return any(flag in FLAGS.get(name, ()) for name in [command, *named])


def messages_in(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    docstrings = [node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)]
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if is_text and " " in node.value and node not in docstrings and "style" not in node.value:
            yield node.value.partition("pip install")[0]


def test_every_flag_in_the_source_exists_where_it_is_named():
    checked, wrong = 0, []
    for path in PACKAGE.rglob("*.py"):
        module = path.relative_to(PACKAGE).as_posix()
        start = max(filter(module.startswith, REACHED_BY), key=len, default=None)
        for message in messages_in(path):
            for flag in re.findall(FLAG, message):
                checked += 1
                is_strict = start is not None and (module, flag) not in CONDITIONAL
                commands = REACHED_BY[start] if is_strict else COMMANDS
                works = [can_be_followed(flag, message, command) for command in commands]
                if not (all(works) if is_strict else any(works)):
                    wrong.append((module, flag, message))
    assert checked > 200 and not wrong


@pytest.mark.parametrize(
    "content",
    [
        '{"id": 1, "text": "We sailed to London."}\n' * 3,
        'id,text\n7,"We sold a boat, and it leaks."\n9,We sailed to London.\n',
        "The/DET dog/NOUN\nThe/DET cat/\n",
    ],
    ids=["json", "documents", "a broken line"],
)
@pytest.mark.parametrize(
    "line",
    [
        "train -o new.npz",
        "tag -m pos.npz",
        "eval -m pos.npz",
        "score -m pos.npz",
        "score -m pos.npz --tagged",
        "cluster -o new.npz",
        "tag pos.npz",
        "train pos.npz",
    ],
)
def test_the_hints_about_awkward_files_can_be_followed(here, line, content):
    (here / "input").write_text(content)
    messages = CliRunner().invoke(cli, [*line.split(), "input"]).stderr
    for message in messages.splitlines():
        for flag in re.findall(rf"{FLAG}|(?<= )-[mo]\b", message):
            assert can_be_followed(flag, message, line.split()[0]), message
