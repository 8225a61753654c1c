"""`python -m experiments.page FILE` copies saved tables between a page's markers."""

import re
import sys
from pathlib import Path

from experiments import RESULTS
from experiments.output import NOT_RUN, run

SLOT = re.compile(r"<!-- results/(\w+)\.md -->\n.*?<!-- end -->", re.DOTALL)


def filled(slot: re.Match[str]) -> str:
    """Return the slot with the saved tables in it, unless some of them are missing."""
    name = slot[1]
    path = RESULTS / f"{name}.md"
    tables = path.read_text("utf-8") if path.exists() else NOT_RUN
    if NOT_RUN in tables:
        print(f"Kept the page's {name}: run `make {name}` with all of its corpora first.")
        return slot[0]
    return f"<!-- results/{name}.md -->\n\n{tables}<!-- end -->"


def main(name: str) -> None:
    page = Path(name)
    page.write_text(SLOT.sub(filled, page.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    run(main, *sys.argv[1:])
