"""The regular expressions must mean the same on every Python that the package installs on."""

import ast
import re
from pathlib import Path

import hmmtag

# An escape, a set of characters, an opening bracket, or a closing one with a possessive repeat.
PARTS = r"\\.|\[(?:\\.|[^\]])+\]|\((?:\?>)?|\)(?:(?:[?*+]|\{[\d,]+\})\+)?"


def has_unsafe_group(pattern):
    """Before 3.11.5, (?:ab)*+ may keep the "a" of a last turn that failed. (?>ab)*+ does not."""
    openings = []
    for part in re.findall(PARTS, pattern):
        if part.startswith("("):
            openings.append(part)
        elif part.startswith(")"):
            opening = openings.pop() if openings else None
            if part != ")" and opening != "(?>":
                return True
    return False


def strings_in(node):
    """Yield each string of some source, with an x for whatever an f-string fills in."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "x" for part in node.values)
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    else:
        for child in ast.iter_child_nodes(node):
            yield from strings_in(child)


def test_a_possessive_group_is_atomic():
    assert has_unsafe_group(r"(?>(?:a[(]\()*+)")
    assert not has_unsafe_group(r"(?>a(?:b)*)*+\)*+")
    unsafe = [
        (path.name, string)
        for path in Path(hmmtag.__file__).parent.rglob("*.py")
        if path.name != "english_patterns.py"  # It rewrites its own, and has its own test.
        for string in strings_in(ast.parse(path.read_text(encoding="utf-8")))
        if has_unsafe_group(string)
    ]
    assert unsafe == []
