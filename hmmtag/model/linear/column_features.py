"""The features of `--feature-columns`: other cells of a word and of its neighbours."""

from collections.abc import Iterable, Sequence
from zlib import crc32

import numpy as np

from hmmtag.corpus.feature_columns import require_columns
from hmmtag.support.arrays import IntArray, row_of
from hmmtag.text.text import Text
from hmmtag.text.tokens import Tokens

# Each feature joins the cells at some offsets with the lower-cased words at others. Saved models
# hold a hash of a template's number, so new ones go at the end.
TEMPLATES: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...] = (
    *(((offset,), ()) for offset in (-2, -1, 0, 1, 2)),
    *(((offset, offset + 1), ()) for offset in (-2, -1, 0, 1)),
    *(((offset, offset + 1, offset + 2), ()) for offset in (-2, -1, 0)),
    *(((offset,), (0,)) for offset in (-1, 0, 1)),
    *(((0,), (offset,)) for offset in (-1, 1)),
)
_OFFSETS = (-2, -1, 0, 1, 2)
_OUTSIDE = np.uint64(2**32)  # in place of a checksum, beyond the ends of a sentence
_MIXER = np.uint64(0x9E3779B97F4A7C15)
# A column holds tags, rather than lemmas or the like, if so many values fill this share of it.
_MOST_USUAL, _USUAL_SHARE = 200, 0.9


def column_features(text: Text, names: Iterable[str]) -> list[IntArray]:
    """Return for each column the hashes of its features, as uint32 [tokens, templates]."""
    require_columns(text, names)
    words = _around(text.words.renamed([word.lower() for word in text.words.types]))
    tables = []
    for name in names:
        cells = _around(text.columns[name])
        table = np.empty((len(text.words.ids), len(TEMPLATES)), np.uint32)
        for number, (cell_offsets, word_offsets) in enumerate(TEMPLATES):
            hashes = np.full(len(table), _checksum(f"{name} {number}"), np.uint64)
            for part in [cells[i] for i in cell_offsets] + [words[i] for i in word_offsets]:
                hashes = (hashes ^ (hashes >> np.uint64(29))) * _MIXER + part
            table[:, number] = (hashes * _MIXER) >> np.uint64(32)
        tables.append(table)
    return tables


def _around(tokens: Tokens) -> dict[int, IntArray]:
    """Return for each offset a checksum of the string that lies so far from each token."""
    tokens = tokens.normalized()
    checksums = np.array([_checksum(string) for string in tokens.types], np.uint64)[tokens.ids]
    places, sentences = np.arange(len(checksums)), row_of(tokens.bounds)
    starts, ends = tokens.bounds[sentences], tokens.bounds[sentences + 1]
    found = {}
    for offset in _OFFSETS:
        is_inside = (starts <= places + offset) & (places + offset < ends)
        found[offset] = np.where(is_inside, np.roll(checksums, -offset), _OUTSIDE)
    return found


def _checksum(string: str) -> int:
    return crc32(string.encode(errors="surrogatepass"))


def name_column_feature(
    template: int, name: str, cells: Sequence[str], words: Sequence[str]
) -> str:
    """Name a feature, given the five cells and words around it; outside they are empty."""
    cell_offsets, word_offsets = TEMPLATES[template]
    parts = [(offset, f"column {name}", cells[offset + 2]) for offset in cell_offsets]
    parts += [(offset, "word", words[offset + 2].lower()) for offset in word_offsets]
    return " and ".join(
        f"{f'[{offset:+}] ' if offset else ''}{what} = {value or '(none)'}"
        for offset, what, value in parts
    )


def usual_cells(cells: Tokens) -> list[str]:
    """Return the values by which another file's column can be recognised, if it has few."""
    counts = np.bincount(cells.ids)
    commonest = np.argsort(-counts, kind="stable")[:_MOST_USUAL]
    commonest = commonest[counts[commonest] > 1]
    if counts[commonest].sum() < _USUAL_SHARE * len(cells.ids):
        return []
    return sorted(cells.types[i] for i in commonest)
