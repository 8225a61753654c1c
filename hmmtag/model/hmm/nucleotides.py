"""Models of DNA or RNA. They read bases in either letter case, and N as any base."""

from collections.abc import Sequence

import numpy as np

from hmmtag.inference.lattice import Candidates
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.words.vocabulary import Vocabulary

_BASES = {"A": "A", "C": "C", "G": "G", "T": "TU", "U": "TU"}
# IUPAC's codes for a base that is not known exactly.
_AMBIGUOUS = {
    "R": "AG",
    "Y": "CTU",
    "S": "CG",
    "W": "ATU",
    "K": "GTU",
    "M": "AC",
    "B": "CGTU",
    "D": "AGTU",
    "H": "ACTU",
    "V": "ACG",
    "N": "ACGTU",
}
_CODES = _BASES | _AMBIGUOUS


def are_bases(symbols: Sequence[str]) -> bool:
    if len(symbols) > 2 * len(_CODES):
        return False
    codes = {symbol.upper() for symbol in symbols}
    return codes <= _CODES.keys() and (codes >= set("ACGT") or codes >= set("ACGU"))


def is_ambiguous(symbol: str) -> bool:
    return symbol.upper() in _AMBIGUOUS


def other_codes(vocabulary: Vocabulary) -> dict[str, list[int]]:
    """Return the codes that a vocabulary of bases lacks, with the words that each stands for."""
    if vocabulary.index.count > 2 * len(_CODES) or not are_bases(vocabulary.words):
        return {}
    own = [word.upper() for word in vocabulary.words]
    meanings = {}
    for code, bases in _CODES.items():
        meant = code if code in own else bases
        for spelling in code, code.lower():
            if spelling not in vocabulary.index:
                meanings[spelling] = [i for i, word in enumerate(own) if word in meant]
    return meanings


def with_other_codes(model: Hmm) -> Hmm:
    """Return tables for decoding, in which a code has the probability of all its bases together."""
    meanings = other_codes(model.vocabulary)
    if not meanings:
        return model
    emissions, own = model.emissions, model.vocabulary
    rows = [np.logaddexp.reduce(emissions.dense(np.array(words))) for words in meanings.values()]
    table = Candidates.join([emissions.table, Candidates.from_dense(np.array(rows))])
    frequency = np.append(own.frequency, np.zeros(len(meanings)))
    return model._replace(
        vocabulary=Vocabulary([*own.words, *meanings], frequency),
        emissions=emissions._replace(table=table),
    )
