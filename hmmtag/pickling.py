"""What a pickle of a Tagger holds: its model's file, and its decoding options as plain data.

No class of a model is named in it, so a later release may lay those out as it likes.
"""

from typing import Any
from weakref import WeakKeyDictionary

from hmmtag.compat import first_release_tagger
from hmmtag.decoding import Decoding
from hmmtag.model.base import Model
from hmmtag.model.storage.model_file import model_bytes, model_from_bytes

_OPTIONS = ("decoder", "beam", "beam_size", "lexicon", "scheme", "context", "ignore_case")
# Dask and joblib pickle one tagger many times, and a model never changes.
_files: WeakKeyDictionary[Model, bytes] = WeakKeyDictionary()


def state_of(decoding: Decoding) -> dict[str, Any]:
    options = {name: getattr(decoding, name) for name in _OPTIONS}
    if decoding.model not in _files:
        _files[decoding.model] = model_bytes(decoding.model)
    state = {"model": _files[decoding.model], "options": options}
    return state | {"rules": decoding.rules.as_plain_data()} if decoding.rules else state


def from_state(state: dict[str, Any]) -> Decoding:
    if "_search" in state:
        model, options = first_release_tagger(state["_search"])
        return Decoding(model, **options)
    decoding = Decoding(model_from_bytes(state["model"], "pickled tagger"), **state["options"])
    if "rules" not in state:
        return decoding
    from hmmtag.entities.rules import rules_from_plain_data

    conventions = decoding.model.vocabulary.conventions
    rules = rules_from_plain_data(state["rules"], decoding.ignore_case, conventions)
    return decoding._replace(rules=rules)
