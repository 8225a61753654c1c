"""`python -m experiments.page FILE...` copies saved tables between the markers of some pages."""

import re
import shutil
import sys
from pathlib import Path

from experiments import RESULTS
from experiments.output import NOT_RUN, run

SLOT = re.compile(r"<!-- results/([\w-]+)\.md -->\n.*?<!-- end -->", re.DOTALL)


def filled(slot: re.Match[str]) -> str:
    """Return the slot with the saved tables in it, unless some of them are missing."""
    name = slot[1]
    path = RESULTS / f"{name}.md"
    tables = path.read_text("utf-8") if path.exists() else NOT_RUN
    if NOT_RUN in tables:
        target = name.replace("bench-", "bench SECTIONS=")
        print(f"Kept the page's {name}: run `make {target}` with all that it needs first.")
        return slot[0]
    return f"<!-- results/{name}.md -->\n\n{tables}<!-- end -->"


def main(*names: str) -> None:
    for page in map(Path, names):
        text = SLOT.sub(filled, page.read_text("utf-8"))
        page.write_text(text, "utf-8")
        for name in SLOT.findall(text):  # A page may also show the picture that goes with a table.
            if f"({name}.png)" in text and (picture := RESULTS / f"{name}.png").exists():
                shutil.copy(picture, page.parent)


if __name__ == "__main__":
    run(main, *sys.argv[1:])
