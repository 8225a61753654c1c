"""brat's standoff format: NAME.ann holds the spans of NAME.txt."""

import re

from hmmtag.corpus.formats.base import Claim, OpenFile, Reading, refuse_word_column
from hmmtag.corpus.io.encodings import BLANK
from hmmtag.corpus.options import Purpose, ReadOptions

# An entity, a note, a relation or event, an attribute or normalisation, or an equivalence.
_LINE = (
    r"T\d\S*\t\S+ \d+ \d+(?:[;\t]|\s*$)|#\d*\t\S+ [A-Z]\S*\t|[RE]\d+\t\S*(?: \S+)?:[TE]\d"
    r"|[AMN]\d+\t\S+ [TER]\d|\*\t\S+ T\d"
)


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    lines = [line for line in head[:20] if line.strip(BLANK)]
    matching = sum(re.match(_LINE, line) is not None for line in lines)
    return Claim.CERTAIN if 2 * matching > len(lines) else Claim.NONE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    from hmmtag.corpus.formats.spans.brat_pair import read_pair

    refuse_word_column(file, options, purpose)
    return Reading(read_pair(file, options, purpose), "ner")
