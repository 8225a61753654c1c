"""Precision and recall of the bundled entity model, at thresholds on its confidence."""

import json
import sys

import hmmtag
from experiments import CORPORA
from experiments.output import NOT_RUN, percent, print_table, run
from hmmtag.tags.schemes import find_spans
from hmmtag.text.tokens import Tokens

GOLD = CORPORA / "uner-ewt/dev.iob2"
TYPES = ("PER", "LOC", "ORG")  # This corpus marks no MISC.
THRESHOLDS = (0, 0.5, 0.7, 0.9, 0.99)


def main(model: str = "en-ner") -> None:
    if not GOLD.exists():
        print(f"{NOT_RUN} {GOLD}; `make corpora` fetches it.\n")
        return
    gold = {
        (number, *span)
        for number, sentence in enumerate(hmmtag.read(GOLD))
        for span in find_spans(Tokens.from_lists([sentence.tags or []]))
        if span.type in TYPES
    }
    output = b"".join(hmmtag.tag_files(hmmtag.load(model), GOLD, to="jsonl", confidence=True))
    confidences = {
        (number, entity["start"], entity["end"], entity["type"]): entity["confidence"]
        for number, line in enumerate(output.splitlines())
        for entity in json.loads(line)["entities"]
        if entity["type"] in TYPES
    }
    rows = []
    for threshold in THRESHOLDS:
        kept = {entity for entity, confidence in confidences.items() if confidence >= threshold}
        right = len(kept & gold)
        precision = right / len(kept) if kept else None
        scores = percent(precision), percent(right / len(gold))
        rows.append([f"{threshold:g}", f"{len(kept):,}", *scores])
    caption = f"`{model}` on the {len(gold):,} PER, LOC and ORG entities of UNER EWT dev (%)"
    print_table(caption, ["Confidence at least", "Entities kept", "Precision", "Recall"], rows)


if __name__ == "__main__":
    run(main, *sys.argv[1:])
