"""JSON or JSON Lines of texts with offsets: doccano, Label Studio, Prodigy and spaCy's tuples."""

import re
from itertools import islice

from hmmtag.corpus.formats.base import Claim, OpenFile, Reading
from hmmtag.corpus.options import Purpose, ReadOptions

_SAMPLED_RECORDS = 200
# The first task of a Label Studio export may be longer than the lines that detection sees.
_LONG_TASK = r'(?s)\s*\[\s*\{(?>.*?"(?:annotations|completions)"\s*:\s*\[\s*\{).*?"result"\s*:\s*\['


def detect(head: list[str], options: ReadOptions, purpose: Purpose) -> Claim:
    if not re.match(r'\s*(?:\{\s*(?:"|$)|\[\s*(?:[\[{"]|null|$))', head[0]):
        return Claim.NONE
    from hmmtag.corpus.formats.spans.json_values import first_values
    from hmmtag.corpus.record_shapes import has_words, is_annotated

    records = list(islice(first_values(head), _SAMPLED_RECORDS))
    if not records:
        return Claim.CERTAIN if re.match(_LONG_TASK, "\n".join(head[:200])) else Claim.NONE
    first = records[0]
    if isinstance(first, dict) and not is_annotated(first):
        named = str(options.word_column or options.default_word_column).lower()
        if has_words(first) or any(k.lower() == named and type(first[k]) is list for k in first):
            return Claim.NONE
    return Claim.CERTAIN if any(map(is_annotated, records)) else Claim.NONE


def read(file: OpenFile, options: ReadOptions, purpose: Purpose) -> Reading:
    from hmmtag.corpus.formats.spans.export_file import read_export

    return Reading(read_export(file, options, purpose), "ner")
