"""Read HMMs that people write as JSON. docs/models.md gives the format."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn
from unicodedata import normalize

import numpy as np

from hmmtag.errors import ModelError
from hmmtag.inference.lattice import Candidates, Transitions
from hmmtag.model.hmm.emissions import Emissions
from hmmtag.model.hmm.hmm_settings import HmmSettings
from hmmtag.model.hmm.tables import Hmm
from hmmtag.model.words.vocabulary import Vocabulary
from hmmtag.support.arrays import FloatArray, log
from hmmtag.support.limits import MAX_ARC_STATES, MAX_TAGS, MAX_TRANSITION_CELLS

_KEYS = (
    "start",
    "transitions",
    "transitions2",
    "stop",
    "final",
    "emissions",
    "unknown",
    "arcs",
    "comment",
)
_CLASHES = (
    ("arcs", "transitions"),
    ("arcs", "emissions"),
    ("arcs", "final"),
    ("arcs", "unknown"),
    ("arcs", "transitions2"),
    ("stop", "final"),
    ("transitions2", "final"),
)
_EXCESS = 1e-6  # by which rounding may take a sum past 1
_UNKNOWN_STATE = 'check its spelling, or give it a row of "emissions".'

Row = dict[str, float]


def read_handwritten(data: bytes, path: str) -> Hmm:
    try:
        return _build(json.loads(data, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        hint = "look for a missing comma, quote or bracket, or a comma too many."
        raise ModelError(f"not valid JSON: {error.msg}", hint, path, error.lineno) from None
    except (ValueError, RecursionError):
        raise ModelError("not valid JSON", "save it as UTF-8 text.", path) from None
    except ModelError as error:
        raise ModelError(error.message, error.hint, path) from None


def _fail(message: str, hint: str = "docs/models.md shows the format.") -> NoReturn:
    raise ModelError(message, hint)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if _name(key) in found:
            _fail(f'"{key}" is given twice in one object', "remove one of them.")
        found[_name(key)] = value
    return found


def _name(text: str) -> str:
    text.encode()  # A lone surrogate could never be printed.
    return normalize("NFC", text)


def _probability(value: Any, where: str) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 <= value <= 1:
        _fail(f"{where} is {json.dumps(value):.40}", "a probability is a number from 0 to 1.")
    return float(value)


def _row(value: Any, where: str) -> Row:
    if not isinstance(value, dict):
        _fail(f"{where} must be an object of names and probabilities")
    return {name: _probability(p, f'in {where}, "{name}"') for name, p in value.items()}


def _rows(value: Any, where: str) -> dict[str, Row]:
    if not isinstance(value, dict):
        _fail(f'"{where}" must be an object with a row for each state')
    return {state: _row(row, f'{where} row "{state}"') for state, row in value.items()}


def _check_sum(values: Iterable[float], where: str) -> None:
    if (total := sum(values)) > 1 + _EXCESS:
        _fail(f"{where} sums to {total:.7g}", "a row may sum to less than 1, never to more.")


def _vector(row: Row, states: Mapping[str, int], where: str, hint: str) -> FloatArray:
    vector = np.zeros(len(states))
    for state, p in row.items():
        if state not in states:
            _fail(f'{where} names the unknown state "{state}"', hint)
        vector[states[state]] = p
    return vector


def _numbered(names: Iterable[Any]) -> dict[Any, int]:
    return {name: i for i, name in enumerate(dict.fromkeys(names))}


def _build(spec: Any) -> Hmm:
    if not isinstance(spec, dict):
        _fail("a hand-written HMM is a JSON object")
    for key in spec.keys() - set(_KEYS):
        _fail(f'unknown key "{key}"', f"the keys are {', '.join(_KEYS)}.")
    for key, other in _CLASHES:
        if key in spec and other in spec:
            _fail(f'"{key}" and "{other}" do not go together', "remove one of them.")
    start = _row(spec.get("start", {}), '"start"')
    stop = _row(spec["stop"], '"stop"') if "stop" in spec else None
    _check_sum(start.values(), '"start"')
    if not any(start.values()):
        _fail('"start" gives no state a probability', 'add one, as in "start": {"A": 1}.')
    if stop is not None and not any(stop.values()):
        _fail('"stop" lets no sentence end', 'give a state a probability, or remove "stop".')
    if stop:
        boundary = "stop"
    elif "final" in spec:
        boundary = "final"
    else:
        boundary = "none"
    settings = HmmSettings(kind="handwritten", boundary=boundary, arcs="arcs" in spec)
    if settings.arcs:
        return _with_arcs(spec, settings, start, stop)
    return _with_emissions(spec, settings, start, stop)


def _with_emissions(spec: Any, settings: HmmSettings, start: Row, stop: Row | None) -> Hmm:
    emissions = _rows(spec.get("emissions", {}), "emissions")
    states, words = _numbered(emissions), _numbered(w for row in emissions.values() for w in row)
    if not words:
        _fail('"emissions" gives no symbols', 'add "emissions", or "arcs".')
    if len(states) > MAX_TAGS:
        _fail(f"more than the limit of {MAX_TAGS:,} states")
    hint = _UNKNOWN_STATE
    phases = ["transitions", "final"] if "final" in spec else ["transitions"]
    matrices = np.zeros((len(phases), len(states) + 1, len(states) + 1))
    matrices[0, -1, :-1] = _vector(start, states, '"start"', hint)
    matrices[:, :-1, -1] = _vector(stop, states, '"stop"', hint) if stop else 1
    for matrix, key in zip(matrices, phases, strict=True):
        rows = _rows(spec.get(key, {}), key)
        _vector(dict.fromkeys(rows, 0.0), states, f'"{key}"', hint)
        for state, row in rows.items():
            ends = stop.get(state, 0) if stop else 0
            matrix[states[state], :-1] = _steps(row, ends, states, f'{key} row "{state}"')
    unknown = _vector(_row(spec.get("unknown", {}), '"unknown"'), states, '"unknown"', hint)
    table = np.zeros((len(words), len(states)))
    for i, (state, row) in enumerate(emissions.items()):
        _check_sum([*row.values(), unknown[i]], f'emissions row "{state}"')
        table[[words[word] for word in row], i] = list(row.values())
    transitions = Transitions.first_order(log(matrices))
    transitions.contexts[:, 0, -1] = len(states)  # One row of starts, for one-word sentences too.
    if "transitions2" in spec:
        transitions = _second_order(spec["transitions2"], matrices[0], states, stop)
    return Hmm(
        settings,
        list(states),
        np.arange(len(states), dtype=np.int32),
        Vocabulary(list(words), np.ones(len(words))),
        transitions,
        Emissions(Candidates.from_dense(log(table)), log(unknown)),
    )


def _steps(row: Row, ends: float, states: Mapping[str, int], where: str) -> FloatArray:
    """Return a row of transitions, which leaves the probability `ends` for stopping."""
    steps = _vector(row, states, where, _UNKNOWN_STATE)
    _check_sum([*row.values(), ends], f"{where}, with its stop," if ends else where)
    return steps


def _second_order(
    value: Any, first: FloatArray, states: Mapping[str, int], stop: Row | None
) -> Transitions:
    """`first` has the starts, the stops, and the step from the first word to the second."""
    if not isinstance(value, dict):
        _fail('"transitions2" must be an object: state → state → next state → probability')
    if not first[:-1, :-1].any():
        _fail('"transitions2" needs "transitions" too', "that gives the step to the second word.")
    _vector(dict.fromkeys(value, 0.0), states, '"transitions2"', _UNKNOWN_STATE)
    size = len(first)
    only_stops = np.zeros_like(first[:-1])  # for the pairs of states that have no row
    only_stops[:, -1] = first[:-1, -1]
    rows = [*first, *only_stops]
    contexts = np.tile(np.arange(size, dtype=np.int32), (1, size, 1))
    contexts[0, :-1, :-1] += size
    for earlier, following in value.items():
        where = f'transitions2 "{earlier}"'
        if not isinstance(following, dict):
            _fail(f"{where} must be an object with a row for each state")
        _vector(dict.fromkeys(following, 0.0), states, where, _UNKNOWN_STATE)
        if (len(rows) + len(following)) * size > MAX_TRANSITION_CELLS:
            _fail(f"over the limit of {MAX_TRANSITION_CELLS:,} transition probabilities")
        for state, row in following.items():
            name, ends = f'{where} row "{state}"', stop.get(state, 0) if stop else 0
            contexts[0, states[earlier], states[state]] = len(rows)
            steps = _steps(_row(row, name), ends, states, name)
            rows.append(np.append(steps, first[states[state], -1]))
    return Transitions(np.arange(size, dtype=np.int32), contexts, log(np.array(rows)))


def _read_arcs(value: Any) -> dict[tuple[str, str, str], float]:
    if not isinstance(value, list) or not value:
        _fail('"arcs" must be a list of [from, symbol, to, probability]')
    arcs: dict[tuple[str, str, str], float] = {}
    for number, arc in enumerate(value, 1):
        where = f"arc {number}, {json.dumps(arc, ensure_ascii=False):.60},"
        if not (isinstance(arc, list) and len(arc) == 4 and set(map(type, arc[:3])) == {str}):
            _fail(f"{where} is not [from, symbol, to, probability]", "put the names in quotes.")
        source, symbol, target = map(_name, arc[:3])
        if (source, symbol, target) in arcs:
            _fail(f"{where} is given twice", "remove one of them.")
        arcs[source, symbol, target] = _probability(arc[3], f"the probability of {where}")
    return arcs


def _with_arcs(spec: Any, settings: HmmSettings, start: Row, stop: Row | None) -> Hmm:
    from hmmtag.model.hmm.arcs import arc_model

    arcs = _read_arcs(spec["arcs"])
    tags = _numbered(tag for source, _, target in arcs for tag in (source, target))
    words, states = _numbered(arc[1] for arc in arcs), _numbered(arc[1:] for arc in arcs)
    if len(tags) > MAX_TAGS or len(states) > MAX_ARC_STATES:
        _fail(f"over the limit of {MAX_TAGS:,} states, or {MAX_ARC_STATES:,} (symbol, to) pairs")
    hint = "check its spelling, or give it an arc."
    rows = np.zeros((len(tags), len(states) + 1))
    for (source, *state), p in arcs.items():
        rows[tags[source], states[tuple(state)]] = p
    rows[:, -1] = _vector(stop or {}, tags, '"stop"', hint)
    for tag, i in tags.items():
        where = f'the row of arcs from "{tag}"'
        _check_sum(rows[i], f"{where}, with its stop," if stop else where)
    opening = _vector(start, tags, '"start"', hint)
    listed = np.array([(words[symbol], tags[target]) for symbol, target in states])
    vocabulary = Vocabulary(list(words), np.ones(len(words)))
    return arc_model(settings, list(tags), vocabulary, states=listed, arcs=rows, opening=opening)
