"""Label Studio imports one JSON array of tasks, each with its `data` and its `predictions`."""

from collections.abc import Iterator

from hmmtag.corpus.formats.suggestions.tasks import Suggestion, Task, as_json, tasks_of, with_fields
from hmmtag.corpus.input_batch import InputBatch
from hmmtag.corpus.writer import Output, Tagging, TagKind

# The names of the control and of the text in its template for named entities.
_FROM_NAME, _TO_NAME = "label", "text"


def write(batch: InputBatch, tagging: Tagging, kind: TagKind) -> Output:
    return [",\n".join(map(_item, tasks_of(batch, tagging, kind))).encode()]


def assembled(pieces: Output) -> Iterator[bytes]:
    """Make one array of the tasks of all batches."""
    is_open = False
    for piece in filter(None, pieces):
        yield (b",\n" if is_open else b"[\n") + piece
        is_open = True
    yield b"\n]\n" if is_open else b"[]\n"


def _item(task: Task) -> str:
    prediction: dict[str, object] = {
        "model_version": "hmmtag",
        "result": [_result(task, suggestion) for suggestion in task.suggestions],
    }
    # Tasks can be sorted by this, to see first those with the most doubtful entities.
    if scores := [one.confidence for one in task.suggestions if one.confidence is not None]:
        prediction["score"] = min(scores)
    data = with_fields({_TO_NAME: task.text}, task)
    return f'{{"data": {data}, "predictions": [{as_json(prediction)}]}}'


def _result(task: Task, suggestion: Suggestion) -> dict[str, object]:
    start, end, type_, confidence = suggestion
    result: dict[str, object] = {
        "id": f"{task.name}-{start}",
        "from_name": _FROM_NAME,
        "to_name": _TO_NAME,
        "type": "labels",
        "value": {"start": start, "end": end, "text": task.text[start:end], "labels": [type_]},
    }
    return result if confidence is None else {**result, "score": confidence}
