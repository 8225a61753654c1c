"""Prodigy imports JSON Lines of `text`, `tokens` and `spans`.

It refuses a span that does not fit its tokens, so it is given the model's own.
"""

from hmmtag.corpus.formats.suggestions.tasks import Task, tasks_of, with_fields
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.writer import Output, Tagging, TagKind


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    return ["".join(map(_line, tasks_of(batch, tagging, kind))).encode()]


def _line(task: Task) -> str:
    text, places = task.text, _token_places(task)
    next_starts = [*(start for start, _ in places[1:]), len(text)]
    tokens = [
        {"text": text[start:end], "start": start, "end": end, "id": i, "ws": end < next_starts[i]}
        for i, (start, end) in enumerate(places)
    ]
    starting_at = {start: i for i, (start, _) in enumerate(places)}
    ending_at = {end: i for i, (_, end) in enumerate(places)}
    spans = []
    for start, end, type_, confidence in task.suggestions:
        span = {
            "start": start,
            "end": end,
            "token_start": starting_at[start],
            "token_end": ending_at[end],  # inclusive
            "label": type_,
        }
        spans.append(span if confidence is None else {**span, "score": confidence})
    return with_fields({"text": text, "tokens": tokens, "spans": spans}, task) + "\n"


def _token_places(task: Task) -> list[tuple[int, int]]:
    """As in spaCy, one space may follow a word, and all other white space is in tokens too."""
    places, done = [], 0
    # The words of French "du" have the same offsets, and are one token here.
    for start, end in dict.fromkeys(zip(task.token_starts, task.token_ends, strict=True)):
        if done < start:
            places.append((done, start))
        places.append((start, end))
        done = end + task.text.startswith(" ", end)
    if done < len(task.text):
        places.append((done, len(task.text)))
    return places
