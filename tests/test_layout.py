"""The layers of docs/architecture.md hold, and no module imports itself through others."""

import ast
import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import hmmtag
from hmmtag.model.kinds import KINDS

PACKAGE = Path(hmmtag.__file__).parent
LAYERS = [
    ["errors", "compat"],
    ["support"],
    ["text"],
    ["tags", "tokenizer"],
    ["corpus", "inference"],
    ["archive"],
    ["clusters"],
    ["model"],
    ["entities"],
    ["decoding"],
    ["lineup"],
    ["pickling", "documents"],
    ["annotating"],
    ["tagger"],
    ["combination"],
    ["streaming", "clustering", "evaluation"],
    ["training", "unsupervised"],
    ["cli"],
    ["__main__"],
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}


def module_name(path):
    parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")


MODULES = {module_name(path): path for path in [*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.pyx")]}


def imports_in(source):
    """Yield the package's modules that some code imports, inside functions and for types too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports name their module in full"
            for alias in node.names:
                if f"{node.module}.{alias.name}" in MODULES:
                    yield f"{node.module}.{alias.name}"
                elif node.module in MODULES:
                    yield node.module


def imports_of(path):
    source = path.read_text(encoding="utf-8")
    if path.suffix == ".pyx":  # Python cannot parse Cython, but it can parse these lines.
        lines = re.findall(r"from (hmmtag[\w.]*) c?import \(?\s*(\w+)", source)
        source = "\n".join(f"from {module} import {name}" for module, name in lines)
    return set(imports_in(source))


IMPORTS = {name: imports_of(path) for name, path in MODULES.items()}
# The package itself imports each public name only when it is asked for.
IMPORTS["hmmtag"] = set()


def part_of(module):
    """Name the folder or file of the package that holds a module. _x.pyx belongs with x.py."""
    part = [*module.split("."), "__init__"][1]
    return part if part.startswith("__") else part.removeprefix("_")


def find_cycle(imports):
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return " imports ".join(reversed(error.args[1]))
    return None


@pytest.mark.parametrize("part", LEVEL)
def test_imports_point_one_way(part):
    modules = [name for name in MODULES if part_of(name) == part]
    assert modules
    for module in modules:
        for imported in IMPORTS[module] - {"hmmtag"}:
            other = part_of(imported)
            assert other == part or LEVEL[other] < LEVEL[part], f"{module} imports {imported}"


FAMILIES = {kind.module.partition(".")[0] for kind in KINDS.values()}
# A family may build on these others.
BUILDS_ON = {"hybrid": {"hmm", "linear"}}
# Shared modules that know a family: `Model.hmm` names its type, and `load_model` opens files that
# are no archive.
KNOW_A_FAMILY = {"hmmtag.model.base": {"hmm"}, "hmmtag.model.loading": FAMILIES}


def family_in(module):
    parts = module.split(".")
    return parts[2] if parts[1:2] == ["model"] and parts[2:] and parts[2] in FAMILIES else None


@pytest.mark.parametrize("module", [name for name in MODULES if part_of(name) == "model"])
def test_a_family_is_known_only_to_itself(module):
    own = family_in(module)
    allowed = {None, own, *BUILDS_ON.get(own, ()), *KNOW_A_FAMILY.get(module, ())}
    assert set(map(family_in, IMPORTS[module])) <= allowed


@pytest.mark.parametrize("part", LEVEL)
def test_no_two_modules_of_a_package_have_one_name(part):
    paths = [path for name, path in MODULES.items() if part_of(name) == part]
    names = Counter(path.stem for path in paths if path.stem != "__init__")
    assert [name for name, count in names.items() if count > 1] == []


def test_only_the_deep_family_imports_torch():
    pattern = re.compile(r"^\s*(?:import|from) (?:torch|transformers)\b", re.MULTILINE)
    users = [name for name, path in MODULES.items() if pattern.search(path.read_text("utf-8"))]
    assert set(map(family_in, users)) == {"deep"}


def test_the_page_on_architecture_lists_these_layers():
    page = (Path(__file__).parents[1] / "docs/architecture.md").read_text(encoding="utf-8")
    layout = page.partition("## Layout")[2].partition("\n## ")[0]
    rows = [line.split("|")[1] for line in layout.splitlines() if line.startswith("| `")]
    listed = [part for row in rows for part in re.findall(r"`(\w+)(?:\.py|/)`", row)]
    assert [*listed, "__main__"] == list(LEVEL)


def test_there_is_no_import_cycle():
    assert find_cycle(IMPORTS) is None


def test_a_cycle_through_a_function_is_found():
    source = "def late():\n    from hmmtag.text import tokens"
    imports = {**IMPORTS, "hmmtag.support.arrays": set(imports_in(source))}
    assert "hmmtag.support.arrays imports hmmtag.text.tokens" in find_cycle(imports)


def test_every_part_has_a_layer():
    parts = {path.relative_to(PACKAGE).parts[0] for path in PACKAGE.rglob("*.py")}
    assert {part.removesuffix(".py") for part in parts} == {*LEVEL, "__init__"}


def test_every_public_name_imports():
    assert all(callable(getattr(hmmtag, name)) for name in hmmtag.__all__)
