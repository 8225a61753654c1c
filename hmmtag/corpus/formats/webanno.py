"""WebAnno TSV 3, as WebAnno and INCEpTION export it. Spans are read as IOB2.

A row has a token's id, its offsets, its text, and then a cell for each feature of each layer.
A cell holds _ or labels with | between them, and [7] after a label joins the tokens of span 7.
"""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.formats.base import Claim, OpenFile, Reading, refuse_word_column
from hmmtag.corpus.formats.builder import BatchBuilder
from hmmtag.corpus.io.encodings import BLANK, Block, quote
from hmmtag.corpus.options import Purpose, ReadOptions, column_index, column_name
from hmmtag.errors import CorpusError
from hmmtag.tags.notations import UNTYPED
from hmmtag.tags.schemes import are_entity_tags

_WORD = 2
# The names that --column has for the features of built-in layers.
_BUILT_IN = {
    ("namedentity", "value"): "ner",
    ("pos", "posvalue"): "xpos",
    ("pos", "coarsevalue"): "upos",
    ("chunk", "chunkvalue"): "chunk",
}
_USUAL = ("ner", "xpos", "upos")  # The first that a file uses gives its tags.
_TOKEN_LAYERS = ("pos", "lemma", "stem", "morphologicalfeatures")  # They mark no spans.
_LABEL = re.compile(r"((?>[^\\|\[]|\\.)++)(?:\[(\d+)\])?")


class _Feature(NamedTuple):
    column: int
    layer: str
    feature: str

    @property
    def name(self) -> str:
        return _BUILT_IN.get((self.layer, self.feature), self.feature or self.layer)

    @property
    def is_role(self) -> bool:
        """Whether it lists the roles of a span's slots. The next column has their targets' ids."""
        return self.feature.startswith("role_")


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    return Claim.CERTAIN if head[0].startswith("#FORMAT=WebAnno TSV 3") else Claim.NONE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    if column_name(options.word_column) != str(_WORD + 1):
        refuse_word_column(file, options, purpose)
    if purpose == "words":
        return Reading(_parse(file, None))
    features = _declared_features(file.head)
    asked = None if purpose == "predicted" else column_name(options.column)
    chosen = _find(features, asked or options.default_column)
    if asked and not chosen:
        names = quote(", ".join(feature.name for feature in features))
        message = f"no span layer has the feature {quote(asked)}"
        raise CorpusError(message, f"give --column a number, or one of {names}.", file.path)
    notes = {}
    if not chosen and features:
        labels = [feature for feature in features if not feature.is_role] or features
        filled, file = _used_features(labels, file)
        filled = filled or labels
        usual = [_find(filled, name) for name in _USUAL]
        chosen = next(filter(None, usual), filled[-1])
        if len(filled) > 1 and not any(usual):
            notes["tags"] = (
                f"took the tags from the feature {quote(chosen.name)}; "
                f"to take another, add one such as --column {filled[0].name}"
            )
    return Reading(_parse(file, chosen), chosen.name if chosen else None, notes=notes)


def _declared_features(head: list[str]) -> list[_Feature]:
    """List the features of the span layers, which come before those of chains and relations."""
    features: list[_Feature] = []
    for line in head:
        if line.startswith("#Text="):
            break
        if line.startswith("#T_SP="):
            layer, *names = line.strip(BLANK).lower().split("|")
            for name in names or [""]:  # A layer without features has a column too.
                column = _WORD + 1 + len(features)
                features.append(_Feature(column, re.split("[.=]", layer)[-1], name))
    targets = {feature.column + 1 for feature in features if feature.is_role}
    return [feature for feature in features if feature.column not in targets]


def _find(features: list[_Feature], name: str | None) -> _Feature | None:
    if name is None:
        return None
    if name == "pos":
        return _find(features, "xpos") or _find(features, "upos")
    by_name = [f for f in features if name == f.name or column_index(name) == f.column]
    return next(iter(by_name + [f for f in features if name in (f.feature, f.layer)]), None)


def _used_features(features: list[_Feature], file: OpenFile) -> tuple[list[_Feature], OpenFile]:
    """Read ahead until the likeliest feature has a label, which may be far into the file.

    Return the features that had one by then, and the file as it was before.
    """
    likeliest = next(filter(None, (_find(features, name) for name in _USUAL)), features[-1])
    used: set[_Feature] = set()
    seen: list[Block] = []
    for block in file.blocks:
        seen.append(block)
        rows = [line.split("\t") for line in block.lines() if line[:1].isdigit()]
        used.update([feature for feature in features if _is_used(feature, rows)])
        if likeliest in used:
            break
    return sorted(used), file._replace(blocks=chain(seen, file.blocks))


def _is_used(feature: _Feature, rows: list[list[str]]) -> bool:
    cells = (row[feature.column] for row in rows if len(row) > feature.column)
    return any(re.match(r"[^_*]", cell) for cell in cells)


def _parse(file: OpenFile, feature: _Feature | None) -> Iterator[Batch]:
    builder = BatchBuilder(file.bad_lines)
    width = feature.column + 1 if feature else _WORD + 1
    cells: list[list[str]] = []  # of each token of the open sentence, and of its parts

    def end_sentence(number: int) -> None:
        if feature:
            builder.tags += _tags(cells, feature)
        cells.clear()
        builder.end_sentence(number)

    for block in file.blocks:
        for number, line in enumerate(block.lines(), block.line):
            if not line.strip(BLANK) or line.startswith("#"):
                end_sentence(number)
                continue
            row = line.split("\t")
            if re.fullmatch(r"\d+-\d+\.\d+", row[0]):  # A part of the token above.
                if cells and len(row) >= width and _length(row[1]) != 0:
                    cells[-1].append(row[width - 1].strip(BLANK))
                continue
            if len(row) < width or not re.fullmatch(r"\d+-\d+", row[0]) or not row[_WORD]:
                message = f"expected an id, offsets, a token and its labels: {quote(line)}"
                builder.reject(CorpusError(message, "export the file again.", file.path, number))
                continue
            if row[0].endswith("-1") and not builder.is_at_start:
                end_sentence(number - 1)
            builder.words.append(_token(row[_WORD], row[1]))
            builder.lines.append(number)
            cells.append([row[width - 1].strip(BLANK)])
        yield builder.take()
    end_sentence(builder.last_line)
    yield builder.finish()


def _tags(cells: list[list[str]], feature: _Feature) -> list[str]:
    """Turn the cells of a sentence into tags. Of spans that overlap, the longest is kept."""
    labels = list(map(_labels_in, cells))
    if feature.layer in _TOKEN_LAYERS:
        return [_unescape(found[0][0]) if found and found[0][0] != "*" else "_" for found in labels]
    spans: dict[tuple[str, str], list[int]] = {}
    for position, found in enumerate(labels):
        for label, span in found:
            spans.setdefault((label, span or f"at {position}"), []).append(position)
    tags = ["O"] * len(cells)
    for (label, _), positions in sorted(spans.items(), key=lambda item: -len(item[1])):
        if any(tags[position] != "O" for position in positions):
            continue
        type_ = UNTYPED if label == "*" else _unescape(label)
        for position in positions:
            if are_entity_tags([type_]):  # It was imported with its markers.
                tags[position] = type_
            elif type_ != "O":
                tags[position] = f"B-{type_}" if position == positions[0] else f"I-{type_}"
    return tags


def _labels_in(cells: list[str]) -> list[tuple[str, str]]:
    """Return a token's labels, each with the number of its span. That of a part counts too."""
    found = (label for cell in cells if cell != "_" for label in _LABEL.findall(cell))
    return list(dict.fromkeys(found))


def _length(offsets: str) -> int | None:
    found = re.fullmatch(r"([0-9]{1,15})-([0-9]{1,15})", offsets)
    return int(found[2]) - int(found[1]) if found else None


def _token(cell: str, offsets: str) -> str:
    """WebAnno escapes a token's text, and INCEpTION does not. The offsets show which this is."""
    if "\\" not in cell or _length(offsets) == len(cell.encode("utf-16-le")) // 2:
        return cell
    return _unescape(cell)


def _unescape(text: str) -> str:
    return re.sub(r"\\([\\\[\]|_;*]|->)", r"\1", text) if "\\" in text else text
