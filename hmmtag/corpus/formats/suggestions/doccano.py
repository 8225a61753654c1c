"""doccano imports JSON Lines of `text` and `label`, and counts offsets in UTF-16 units."""

import re
from bisect import bisect_left

from hmmtag.corpus.annotated.units import TWO_UNITS
from hmmtag.corpus.formats.suggestions.tasks import Task, tasks_of, with_fields
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.writer import Output, Tagging, TagKind


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    return ["".join(map(_line, tasks_of(batch, tagging, kind))).encode()]


def _line(task: Task) -> str:
    two_units = [found.start() for found in re.finditer(TWO_UNITS, task.text)]
    triples = [
        [start + bisect_left(two_units, start), end + bisect_left(two_units, end), type_]
        for start, end, type_, _ in task.suggestions
    ]
    return with_fields({"text": task.text, "label": triples}, task) + "\n"
