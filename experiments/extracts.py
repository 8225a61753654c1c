"""Cut two downloads down to what `en-ner` learns from."""

import csv
import html
import io
import json
from collections.abc import Callable, Iterator


def wikinews(csv_2019: bytes, csv_2020: bytes, saliency: bytes) -> bytes:
    """Return a JSON line for each article. Its text has the title, then a paragraph a line."""
    articles = [*_in_csv(csv_2019), *_in_csv(csv_2020), *_in_json_lines(saliency)]
    texts = ("\n".join(filter(None, map(str.strip, parts))) for parts in articles)
    return "".join(json.dumps({"text": text}) + "\n" for text in texts).encode()


def _in_csv(content: bytes) -> Iterator[list[str]]:
    for row in csv.DictReader(io.StringIO(content.decode(), newline="")):
        yield [row["title"], *row["text"].splitlines()]


def _in_json_lines(content: bytes) -> Iterator[list[str]]:
    for article in map(json.loads, content.splitlines()):
        body = [part["value"] for part in article["document"] if part["name"].startswith("body")]
        yield list(map(html.unescape, [article["title"], *body]))


def redocred(source: bytes) -> bytes:
    """Keep the words and the entities, and leave out the relations."""
    keys = "title", "sents", "vertexSet"
    return json.dumps([{key: entry[key] for key in keys} for entry in json.loads(source)]).encode()


# Each file under CORPORA, the function that makes it, and its sources in checksums.txt.
EXTRACTS: dict[str, tuple[Callable[..., bytes], list[str]]] = {
    "wikinews/articles.jsonl": (
        wikinews,
        [
            "wikinews/wikinews_2019.csv",
            "wikinews/wikinews_2020.csv",
            "dexter/saliency-dataset.json",
        ],
    ),
    "redocred/dev.json": (redocred, ["redocred/dev_revised.json"]),
    "redocred/test.json": (redocred, ["redocred/test_revised.json"]),
}
