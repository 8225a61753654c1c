"""Put tags into the lines of a CoNLL-U file, and leave all else as it is."""

import re
from collections.abc import Callable, Sequence

from hmmtag.corpus.formats.conllu.cleaning import tags_for_column, tags_for_misc
from hmmtag.corpus.formats.conllu.fields import Fields
from hmmtag.corpus.formats.rewriting import token_rows, with_comments
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.io.encodings import BLANK, BOM, quote
from hmmtag.corpus.options import column_name
from hmmtag.corpus.writer import (
    Layer,
    Tagging,
    TagKind,
    confidence_texts,
    layers_of,
)
from hmmtag.errors import CorpusError


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> bytes:
    assert batch.original is not None and isinstance(batch.original.layout, Fields)
    fields, lines = batch.original.layout, list(batch.original.lines)
    layers = layers_of(tagging, kind)
    for column in tag_columns(batch, fields, layers):
        if not fields.has(column):
            lines = [_with_new_column(line, column, fields) for line in lines]
            fields = fields._replace(names=(*fields.names, column))
    fill = cell_filler(batch, fields, layers)
    for at, row in enumerate(token_rows(batch)):
        body = lines[row].rstrip(BLANK + "\r\n")
        if fields.has_tabs:
            cells = body.split("\t")
            fill(cells, at)
            changed = "\t".join(cells)
        else:
            parts = re.split(r"(?<=[^\s\ufeff])([ \t]+)", body)
            cells = parts[::2]
            fill(cells, at)
            parts[::2] = cells
            changed = "".join(parts)
        lines[row] = changed + lines[row][len(body) :]
    return with_comments(lines, batch, tagging)


def tag_columns(batch: InputBatch, fields: Fields, layers: Sequence[Layer]) -> list[str]:
    """Return each layer's column. Of several layers, --column moves only the one that it suits."""
    asked = column_name(batch.options.column)
    moved = len(layers) - 1 if asked in ("ner", "misc") else _main_layer(layers)
    columns = []
    for number, (tagging, kind) in enumerate(layers):
        # A batch without tokens may have no tags, and still have the header to write.
        tags = tagging.tags.types or batch.options.model_tags or ["_"]
        own = asked if number == moved else None
        column = fields.choose(own, kind.column, tags, entities=kind.entities)
        assert column is not None  # There is one for any tags.
        columns.append(column)
    return columns


def _main_layer(layers: Sequence[Layer]) -> int:
    """Return the place of the last layer of plain tags, or of the only layer."""
    return len(layers) - (2 if len(layers) > 1 and layers[-1].kind.entities else 1)


def cell_filler(
    batch: InputBatch, fields: Fields, layers: Sequence[Layer]
) -> Callable[[list[str], int], None]:
    """Return a function that puts a token's tags and confidences into the cells of its line."""
    columns, keys = tag_columns(batch, fields, layers), confidence_keys(batch, fields, layers)
    fillers = [
        _TagFiller(batch, fields, layer, column, key)
        for layer, column, key in zip(layers, columns, keys, strict=True)
    ]

    def fill_all(cells: list[str], token: int) -> None:
        for filler in fillers:
            filler.fill(cells, token)

    return fill_all if len(fillers) > 1 else fillers[0].fill


def confidence_keys(batch: InputBatch, fields: Fields, layers: Sequence[Layer]) -> list[str]:
    """Return the name in MISC of each layer's confidence, such as Confidence and NERConfidence."""
    keys = [f"{column.upper()}Confidence" for column in tag_columns(batch, fields, layers)]
    keys[_main_layer(layers)] = "Confidence"
    return [key.replace("+", "") for key in keys]


def _with_new_column(line: str, column: str, fields: Fields) -> str:
    """Declare a column in the header of CoNLL-U Plus, or give a row an empty cell for it."""
    body = line.rstrip(BLANK + "\r\n")
    start = body.lstrip(BOM + " ")
    if re.match(r"#\s*global\.columns\s*=", start):
        addition = f" {column.upper()}"
    elif start[:1].isdigit():
        addition = "\t_" if fields.has_tabs else " _"
    else:
        return line
    return body + addition + line[len(body) :]


class _TagFiller:
    """Puts each token's tag of one layer, and any confidence, into the cells of its line."""

    def __init__(
        self, batch: InputBatch, fields: Fields, layer: Layer, column: str, confidence_key: str
    ) -> None:
        tagging, kind = layer
        self.confidence_key = confidence_key
        self.confidences = confidence_texts(tagging)
        self.misc = fields.names.index("misc") if "misc" in fields.names else -1
        if self.misc < 0 and self.confidences:
            hint = "add MISC to global.columns, or use --to jsonl."
            raise CorpusError("there is no MISC column to write to", hint, batch.source.path)
        self.positions: list[int] = []  # of the fields that take the tag; none for MISC
        if not fields.is_in_misc(column) and not (column == "misc" and kind.entities):
            self.positions = fields.positions(column)
            if fields.word in self.positions:
                message = f"the tags would replace the words, in column {quote(column)}"
                raise CorpusError(message, "choose another --column.", batch.source.path)
        self.tags = (tags_for_column if self.positions else tags_for_misc)(tagging.tags).flat()

    def fill(self, cells: list[str], token: int) -> None:
        tag, positions, misc = self.tags[token], self.positions, self.misc
        if len(positions) == 1:
            cells[positions[0]] = tag
        elif positions:
            first, _, rest = tag.partition("|")
            cells[positions[0]], cells[positions[1]] = first, rest or "_"
        else:
            cells[misc] = _with_attribute(cells[misc], "NER", tag)
        if self.confidences:
            cells[misc] = _with_attribute(cells[misc], self.confidence_key, self.confidences[token])


def _with_attribute(misc: str, key: str, value: str) -> str:
    """Set one attribute of MISC. The others keep their order and spelling."""
    if misc == "_":
        return f"{key}={value}"
    items = misc.split("|")
    at = next((i for i, item in enumerate(items) if item.startswith(key + "=")), len(items))
    items[at : at + 1] = [f"{key}={value}"]
    return "|".join(items)
