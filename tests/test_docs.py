"""Every example in the README and the manual is checked, according to its language.

- `console`: bash runs each line that starts with "$ ", with any here-document that it opens. What
  it prints on either stream must be what follows, where "..." stands for anything.
- `pycon` is a doctest, and `python` is executed.
- `json` and `jsonl` must parse.
- `sh` is for commands that cannot run here, because they install, download or take minutes. Its
  make targets are dry-run, and its hmmtag commands must have a right usage.

The blocks of one page share a folder and their Python names. The folder has the samples and models
of a clone, except for the guide: each of its tasks starts in an empty folder of its own. A block
after the line `<!-- needs corpora -->` runs only with CORPORA set, whose folders it then finds too.
"""

import doctest
import inspect
import json
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from itertools import takewhile
from pathlib import Path

import click
import pytest

import hmmtag
from hmmtag.cli.group import COMMANDS, cli
from hmmtag.model.hmm.language import MAX_SAMPLE_LENGTH
from hmmtag.support import limits

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^(<!-- needs corpora -->\n+)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (.*<<'EOF'\n(?:.*\n)*?EOF|(?:.*\\\n)*.*)\n", re.MULTILINE)
GUIDE = "docs/guide.md"


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def sections_of(page):
    return {part.partition("\n")[0]: part for part in text_of(page).split("\n## ")}


def anchor_of(heading):
    return re.sub(r"[^\w -]", "", heading.strip("# ").lower()).replace(" ", "-")


PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]
# The texts whose blocks run in one folder, by name.
TEXTS = {page: text_of(page) for page in PAGES if page != GUIDE}

TEXTS |= {f"{GUIDE}#{anchor_of(title)}": text for title, text in sections_of(GUIDE).items()}


def matches(shown, printed):
    """Compare, apart from spaces at the ends of lines and blank lines around the whole."""
    shown, printed = (re.sub(r"(?m) +$", "", text).strip("\n") for text in (shown, printed))
    return doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)


def run_console(block):
    before, *parts = COMMAND.split(block)
    assert not before, "a console block starts with a command"
    for command, shown in zip(parts[::2], parts[1::2], strict=True):
        done = subprocess.run(
            ["bash", "-c", command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert matches(shown, done.stdout), f"$ {command}\n{done.stdout}"
        assert bool(done.returncode) == ("Error:" in shown), f"$ {command}\n{done.stdout}"


def run_pycon(block, names):
    test = doctest.DocTestParser().get_doctest(block, names, "example", None, 0)
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    names.update(test.globs)


def check_sh(block):
    for line in block.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line, comments=True) or [None]
        if program == "make":
            command = ["make", "--dry-run", "INSTALL=no", *arguments]
            done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
            assert done.returncode == 0, f"{line}\n{done.stderr}"
        elif program == "hmmtag":
            name, *arguments = takewhile(lambda word: word not in ("|", ">"), arguments)
            cli.get_command(None, name).make_context(name, arguments)
        elif completion := re.search(r"_HMMTAG_COMPLETE=\w+ hmmtag", line):
            run_console(f"$ {completion[0]}\n..._hmmtag_completion...\n")
        else:
            assert program in (None, "pip", "git", "cd"), f"make this a console block: {line}"


def run_block(language, block, names):
    if language == "console":
        run_console(block)
    elif language == "pycon":
        run_pycon(block, names)
    elif language == "python":
        exec(block, names)
    elif language == "sh":
        check_sh(block)
    elif language == "json":
        json.loads(block)
    elif language == "jsonl":
        list(map(json.loads, block.splitlines()))
    else:
        assert language in ("", "text", "math"), f"no check knows {language}"
        assert not re.search(r"(?m)^(\$|>>>) ", block), f"name this block's language:\n{block}"


@pytest.fixture
def run_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("NO_COLOR", "1")

    def run_text(name, corpora=None):
        if not name.startswith(GUIDE):
            for folder in ("corpora/sample", "corpora/examples"):
                shutil.copytree(ROOT / folder, folder)
            Path("models").mkdir()
            for path in ROOT.glob("models/*.json"):
                shutil.copy(path, "models")
        for path in corpora.iterdir() if corpora else ():
            Path(path.name).symlink_to(path)
        names = {}
        for needs_corpora, language, block in BLOCK.findall(TEXTS[name]):
            if corpora or not needs_corpora:
                run_block(language, block, names)

    return run_text


def texts_with_blocks(need_corpora):
    return [
        name
        for name, text in TEXTS.items()
        if any(bool(mark) == need_corpora for mark, _, _ in BLOCK.findall(text))
    ]


@pytest.mark.slow
@pytest.mark.parametrize("name", texts_with_blocks(need_corpora=False))
def test_examples(run_text, name):
    run_text(name)


@pytest.mark.parametrize("name", texts_with_blocks(need_corpora=True))
def test_examples_that_need_corpora(run_text, name, corpora):
    run_text(name, corpora)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", BLOCK.sub("", text_of(page))):
        path, _, anchor = link.partition("#")
        target = (ROOT / page).parent / path if path else ROOT / page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"(?m)^#+ .*", BLOCK.sub("", text_of(target)))
            assert anchor in map(anchor_of, headings), link


def test_a_wrong_example_fails():
    run_console("$ echo a \\\n  b c\na ... c\n")
    for block in ("$ echo a\nb\n", "$ echo a\n", "$ echo a b\n... a\n", "$ false\n"):
        with pytest.raises(AssertionError):
            run_console(block)
    with pytest.raises(AssertionError):
        run_pycon(">>> 1\n2\n", {})
    run_console("$ tail -1 <<'EOF'\n$ a\nb\nEOF\nb\n")
    for block in ("make nothing\n", "rm x\n"):
        with pytest.raises(AssertionError):
            check_sh(block)
    with pytest.raises(click.UsageError):
        check_sh("hmmtag tag --nothing\n")


def options_of(name):
    return [p for p in cli.get_command(None, name).params if isinstance(p, click.Option)]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_described(name):
    sections = sections_of("docs/commands.md")
    described = set(re.findall(r"`(--?[a-z-]+)", sections["Common to all"] + sections[name]))
    assert [option.opts for option in options_of(name) if described.isdisjoint(option.opts)] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_the_table_of_flags_agrees_with_the_help(name):
    options = {flag: option for option in options_of(name) for flag in option.opts}
    rows = re.findall(r"(?m)^\| (`-.*?) \|(.*)", sections_of("docs/commands.md")[name])
    assert rows
    for flags, rest in rows:
        for flag in re.findall(r"`(--?[a-z-]+)", flags):
            default = options[flag].default
            if type(default) in (int, float):
                assert float(rest.partition("|")[0].replace(",", "")) == default, flag
            elif isinstance(default, str):
                assert rest.startswith(f" `{default}`"), flag


def test_every_public_name_is_described():
    names = [*hmmtag.__all__, *(name for name in vars(hmmtag.Tagger) if name[0] != "_")]
    for function in filter(inspect.isfunction, [getattr(hmmtag, name) for name in hmmtag.__all__]):
        names += inspect.getfullargspec(function).kwonlyargs
    assert set(names) - set(re.findall(r"`(\w+)[`(]", text_of("docs/python.md"))) == set()


def test_every_limit_is_stated():
    values = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    stated = text_of("docs/formats.md").partition("## Limits")[2]
    for value in (*values, MAX_SAMPLE_LENGTH):
        assert f" {value:,} " in stated or f" {value / 2**30:g} GiB" in stated
