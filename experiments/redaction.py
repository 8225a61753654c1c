"""The share of names that `tag --to redacted` leaves in raw web text."""

import re
import sys
from collections import Counter
from collections.abc import Iterator

import hmmtag
from experiments import CORPORA
from experiments.output import NOT_RUN, percent, print_table, run
from hmmtag.tags.schemes import find_spans
from hmmtag.text.tokens import Tokens

GOLD = CORPORA / "uner-ewt/dev.iob2"
TYPES = ("PER", "LOC", "ORG")  # This corpus marks no MISC.


def main(model: str = "en-ner") -> None:
    if not GOLD.exists():
        print(f"{NOT_RUN} {GOLD}; `make corpora` fetches it.\n")
        return
    texts = re.findall(r"(?m)^# text = (.*)", GOLD.read_text(encoding="utf-8"))
    documents = hmmtag.load(model).annotate_many(texts)
    counts: dict[str, Counter[str]] = {name: Counter() for name in (*TYPES, "All")}
    for sentence, document in zip(hmmtag.read(GOLD), documents, strict=True):
        # A name that gets the wrong type is hidden all the same.
        hidden = {place for found in document.entities for place in range(found.start, found.end)}
        for type_, letters in gold_names(sentence, document.text):
            fate = "gone" if letters <= hidden else "part" if letters & hidden else "whole"
            counts[type_][fate] += 1
            counts["All"][fate] += 1
    rows = []
    for name, count in counts.items():
        total = count.total()
        shares = [percent(count[fate] / total if total else None) for fate in ("whole", "part")]
        rows.append([name, f"{total:,}", *shares])
    caption = f"Names that `{model}` leaves in the raw text of UNER EWT dev (%)"
    print_table(caption, ["Type", "Names", "Left whole", "Left in part"], rows)


def gold_names(sentence: hmmtag.Sentence, text: str) -> Iterator[tuple[str, set[int]]]:
    """Yield the type of each name, and the places of its letters and digits in the text."""
    starts, ends = [], [0]
    for word in sentence.words:
        starts.append(text.index(word, ends[-1]))
        ends.append(starts[-1] + len(word))
    for span in find_spans(Tokens.from_lists([sentence.tags or []])):
        places = range(starts[span.start], ends[span.end])
        yield span.type, {place for place in places if text[place].isalnum()}


if __name__ == "__main__":
    run(main, *sys.argv[1:])
