"""Say which symbol makes a sentence impossible, and where it stands."""

import numpy as np

from hmmtag.corpus.io.encodings import quote
from hmmtag.model.base import Model
from hmmtag.support.arrays import IntArray, row_of
from hmmtag.text.text import Text


def missing_symbol(
    model: Model,
    text: Text,
    *,
    path: str | None = None,
    lines: IntArray | None = None,
    sentences_before: int = 0,
) -> str:
    """Describe the first token that no state emits; "" if there is none.

    Its place is in `path`, given the `lines` of the tokens, and otherwise among the sentences.
    """
    if model.is_conditional or not model.has_probabilities:
        return ""
    rows, ids, bounds = model.lattice(text)
    is_emitted = np.zeros(len(rows.bounds) - 1, bool)
    is_emitted[row_of(rows.bounds)[rows.scores > -np.inf]] = True
    if (emitted := is_emitted[ids]).all():
        return ""
    token = int(emitted.argmin())
    if path and lines is not None and lines[token]:
        before = np.count_nonzero(lines[:token] == lines[token])
        place = f"token {before + 1:,} of {path}:{lines[token]}"
    else:
        sentence = int(bounds.searchsorted(token, "right"))
        before = token - bounds[sentence - 1]
        place = f"token {before + 1:,} of sentence {sentences_before + sentence:,}"
    return f"the model has no symbol {quote(text.words.types[text.words.ids[token]])} ({place})"
