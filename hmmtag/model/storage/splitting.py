"""A corpus's way of splitting text in a model file: its conventions, and the evidence for them."""

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from hmmtag.archive import Archive, json_array
from hmmtag.support.arrays import Array
from hmmtag.tokenizer.conventions import Conventions
from hmmtag.tokenizer.multiwords import LONGEST_TOKEN, Affix, CliticModel, Multiwords

if TYPE_CHECKING:
    from hmmtag.tokenizer.learning.evidence import SplitEvidence

EVIDENCE = "counts.splitting"
_LARGEST_WEIGHT = 10**8
_LARGEST_COUNT = 10**15
_FAULT = "has a wrong value"


def conventions_arrays(conventions: Conventions) -> dict[str, Array]:
    arrays = {
        "splitting.keys": conventions.keys.view(np.int64),
        "splitting.weights": conventions.weights,
        "splitting.openers": json_array(conventions.openers),
        "splitting.multiwords": json_array(conventions.multiwords.listed),
    }
    if clitics := conventions.multiwords.clitics:
        arrays["clitics.prefixes"] = json_array(clitics.prefixes)
        arrays["clitics.suffixes"] = json_array(clitics.suffixes)
        arrays["clitics.stems"] = json_array(clitics.stems)
        arrays["clitics.weights"] = json_array(clitics.weights)
    return arrays


def read_conventions(archive: Archive) -> Conventions:
    keys = archive.array("splitting.keys", "i8", None).view(np.uint64)
    limit = _LARGEST_WEIGHT
    weights = archive.numbers("splitting.weights", "i4", -limit, limit, len(keys))
    listed = archive.json("splitting.multiwords", dict)
    is_sound = all(form and _are_words(words) for form, words in listed.items())
    archive.require(is_sound, "splitting.multiwords", _FAULT)
    clitics = _read_clitics(archive) if "clitics.weights" in archive else None
    openers = archive.strings("splitting.openers")
    return Conventions(keys, weights, openers, Multiwords(listed, clitics))


def _read_clitics(archive: Archive) -> CliticModel:
    def affixes(name: str) -> list[Affix]:
        rows = archive.json(name, list)
        archive.require(all(_has_types(row, str, str, str, bool) for row in rows), name, _FAULT)
        found = [Affix(*row) for row in rows]
        is_sound = all(
            len(affix.written) <= LONGEST_TOKEN and not any(map(str.isspace, affix.restored))
            for affix in found
        )
        archive.require(is_sound, name, _FAULT)
        return found

    stems, weights = archive.json("clitics.stems", dict), archive.json("clitics.weights", dict)
    archive.require(set(map(type, stems.values())) <= {str}, "clitics.stems", _FAULT)
    archive.require(set(map(type, weights.values())) <= {int}, "clitics.weights", _FAULT)
    return CliticModel(affixes("clitics.prefixes"), affixes("clitics.suffixes"), stems, weights)


def evidence_array(evidence: "SplitEvidence") -> Array:
    """Rows are sorted, so that the bytes do not depend on the order of the sentences."""
    return json_array(
        {
            "chunks": [[*chunk, count] for chunk, count in sorted(evidence.chunks.items())],
            "multiwords": sorted(evidence.multiwords.items()),
            "first_words": sorted(evidence.first_words.items()),
            "tokens": [evidence.spaced_tokens, evidence.unspaced_tokens],
        }
    )


def read_evidence(archive: Archive) -> "SplitEvidence":
    from hmmtag.tokenizer.learning.evidence import Following, SplitEvidence

    stored = archive.json(EVIDENCE, dict)

    def rows(name: str, *types: type) -> list[list[Any]]:
        """Return a table whose last column is a count."""
        table: list[list[Any]] = stored.get(name)
        is_sound = isinstance(table, list) and all(
            _has_types(row, *types, int) and 0 < row[-1] < _LARGEST_COUNT for row in table
        )
        archive.require(is_sound, EVIDENCE, _FAULT)
        return table

    chunks, multiwords = rows("chunks", int, str), rows("multiwords", list)
    tokens = stored.get("tokens")
    is_sound = (
        all(0 <= context < len(Following) for context, _, _ in chunks)
        and all(_are_words(words) and len(words) > 2 for words, _ in multiwords)
        and _has_types(tokens, int, int)
    )
    archive.require(is_sound, EVIDENCE, _FAULT)
    return SplitEvidence(
        Counter({(context, chunk): count for context, chunk, count in chunks}),
        Counter({tuple(words): count for words, count in multiwords}),
        Counter({row[0]: row[1] for row in rows("first_words", str)}),
        *tokens,
    )


def _has_types(row: object, *types: type) -> bool:
    return isinstance(row, list) and tuple(map(type, row)) == types


def _are_words(words: object) -> bool:
    """Say whether this is a list of one or more words, none empty or with white space in it."""
    if not isinstance(words, list) or not words:
        return False
    return all(isinstance(word, str) and word.split() == [word] for word in words)
