"""What a few marked sentences give, starting from `en-ner` and from nothing."""

import warnings
from collections.abc import Collection

import hmmtag
from experiments.output import percent, print_table, run
from experiments.plan import PLANS
from experiments.recipes import RECIPES

SIZES = (25, 100, 400, 1_000)  # sentences
OLD_TYPES = ("PER", "LOC", "ORG")
NEW_TYPES = ("DATE", "MONEY")
PARTLY_MARKED = 400  # sentences


def marking_only(
    types: Collection[str], sentences: list[hmmtag.Sentence]
) -> list[list[tuple[str, str]]]:
    return [
        [
            (word, tag if tag[2:] in types else "O")
            for word, tag in zip(sentence.words, sentence.tags or (), strict=True)
        ]
        for sentence in sentences
    ]


def main() -> None:
    warnings.filterwarnings("ignore", "the corpus never marks")
    bundled = hmmtag.load("en-ner")
    for dataset in PLANS["adapting"].datasets():
        sentences, gold = dataset.read("train"), dataset.read("dev")

        rows = []
        for size in [*(size for size in SIZES if size < len(sentences)), len(sentences)]:
            part = sentences[:size]
            taggers = RECIPES["crf-en"].train(part), hmmtag.train(part, update=bundled)
            scores = [percent(hmmtag.evaluate(tagger, gold).headline) for tagger in taggers]
            rows.append([f"{size:,}", *scores])
        headers = ["Sentences", "CRF, clusters", "`--update en-ner`"]
        print_table(f"{dataset.title}, dev F1 on all six types (%)", headers, rows, labels=0)

        part = marking_only(NEW_TYPES, sentences[:PARTLY_MARKED])
        compared = {"`en-ner`": bundled, "Updated": hmmtag.train(part, update=bundled)}
        groups = [*NEW_TYPES, ",".join(OLD_TYPES)]
        rows = [
            [name, *(percent(hmmtag.evaluate(tagger, gold, only=only).headline) for only in groups)]
            for name, tagger in compared.items()
        ]
        caption = f"Dev F1 (%) after {len(part)} sentences that mark only {' and '.join(NEW_TYPES)}"
        print_table(caption, ["Model", *NEW_TYPES, ", ".join(OLD_TYPES)], rows)


if __name__ == "__main__":
    run(main)
