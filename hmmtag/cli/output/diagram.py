"""Draw a small model's states and arcs, for `inspect --diagram`."""

from __future__ import annotations

from collections import defaultdict
from math import pi
from typing import TYPE_CHECKING, Any

import numpy as np

from hmmtag.cli.output.plots import BLUE, ORANGE, PALE_BLUE, render, short_label
from hmmtag.errors import ModelError
from hmmtag.model.base import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_STATES = 8
_LINES = 6  # of a label that lists symbols
_FEW_ARCS, _FAINT = 20, 0.05  # Of more arcs, those that are less likely than this are left out.

_Point = complex  # in inches; complex numbers make turning easy


def _check_size(model: Model) -> None:
    try:
        model.hmm("be drawn as states and arcs")
    except ModelError as error:  # Its own hint names kinds of second order.
        raise ModelError(error.message, "train with --kind bigram.") from None
    hint = "--plot draws the transitions of any HMM, as a table."
    if len(model.tags) > MOST_STATES:
        size = f"{len(model.tags):,} states is too large to draw; the limit is {MOST_STATES}"
        raise ModelError(f"a model of {size}", hint)
    if model.transitions.order == 2 or model.is_conditional:
        message = "a second-order model has no diagram, as each step depends on two states"
        raise ModelError(message, f"train with --kind bigram. Or else {hint}")


def plot_diagram(model: Model, path: str) -> bytes:
    """Draw the states on a circle, each with what it emits."""
    _check_size(model)
    spec, tags = model.exported(), model.tags
    arcs = _arc_labels(spec)
    title = ""
    if len(arcs) > _FEW_ARCS:
        arcs = {pair: arc for pair, arc in arcs.items() if arc[0] >= _FAINT}
        title = f"Arcs with a probability under {_FAINT} are left out"
    texts = {tag: _commonest(spec.get("emissions", {}).get(tag, {})) for tag in tags}
    lines = [line for tag in tags for line in [short_label(tag), *texts[tag]]]
    height = 0.15 * (1.5 + max(map(len, texts.values())))
    radius = max(0.4, 0.06 + float(np.hypot(0.07 * max(map(len, lines)), height)) / 2)
    ring = (radius + 0.9) / np.sin(pi / len(tags)) if len(tags) > 1 else 0.0
    outward = {tag: -np.exp(-2j * pi * i / len(tags)) for i, tag in enumerate(tags)}

    def draw(figure: Figure) -> None:
        centres = np.array([ring * outward[tag] for tag in tags])
        margin = radius + 0.9
        left, right = centres.real.min() - margin, centres.real.max() + margin
        low, high = centres.imag.min() - margin, centres.imag.max() + margin
        figure.set_size_inches(right - left, high - low)
        axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(low, high), title=title)
        axes.set_axis_off()
        for tag in tags:
            centre = ring * outward[tag]
            _draw_state(axes, centre, radius, short_label(tag), texts[tag])
            for key, turn in ("start", -1.2), ("stop", 1.2):
                if p := spec.get(key, {}).get(tag):
                    direction = outward[tag] * np.exp(turn * 1j)
                    _draw_end(axes, centre, direction, radius=radius, key=key, p=p)
        for (source, target), (p, label) in arcs.items():
            start, end = ring * outward[source], ring * outward[target]
            if source == target:
                _draw_loop(axes, start, outward[source], radius=radius, p=p, label=label)
            else:
                _draw_arc(axes, start, end, radius=radius, p=p, label=label)

    return render(draw, path)


def _arc_labels(spec: dict[str, Any]) -> dict[tuple[str, str], tuple[float, str]]:
    """Return the probability and the label of the arrow between each two states."""
    if "arcs" in spec:
        symbols: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        for source, symbol, target, p in spec["arcs"]:
            symbols[source, target][symbol] = p
        return {
            pair: (sum(row.values()), "\n".join(_commonest(row))) for pair, row in symbols.items()
        }
    arcs = {}
    for source, row in spec["transitions"].items():
        last = spec.get("final", {}).get(source, {})
        for target in row | last:
            label = _number(row.get(target, 0))
            if "final" in spec:
                label += f"\nlast {_number(last.get(target, 0))}"
            arcs[source, target] = max(row.get(target, 0), last.get(target, 0)), label
    return arcs


def _commonest(row: dict[str, float]) -> list[str]:
    symbols = list(row)
    if len(row) > _LINES:
        symbols = sorted(row, key=lambda symbol: -row[symbol])[: _LINES - 1]
    lines = [f"{short_label(symbol)}: {_number(row[symbol])}" for symbol in symbols]
    return lines if len(lines) == len(row) else [*lines, f"and {len(row) - len(lines):,} more"]


def _draw_state(axes: Axes, centre: _Point, radius: float, name: str, emitted: list[str]) -> None:
    from matplotlib.patches import Circle

    axes.add_patch(Circle((centre.real, centre.imag), radius, fc=PALE_BLUE, ec=BLUE, lw=1.4))
    _write(axes, centre + 0.075j * len(emitted), name, size=11, weight="bold")
    if emitted:
        _write(axes, centre - 0.1j, "\n".join(emitted), size=8)


def _draw_end(
    axes: Axes, centre: _Point, direction: _Point, *, radius: float, key: str, p: float
) -> None:
    """Draw the arrow of starting in a state, or of stopping there."""
    near, far = centre + radius * direction, centre + (radius + 0.4) * direction
    points = [far, near] if key == "start" else [near, far]
    _draw_arrow(axes, [points[0], (near + far) / 2, points[1]], p, ORANGE)
    _write(axes, far + 0.22 * direction, f"{key}\n{_number(p)}", size=8, color=ORANGE)


def _draw_loop(
    axes: Axes, centre: _Point, outward: _Point, *, radius: float, p: float, label: str
) -> None:
    left, right = outward * np.exp(0.4j), outward * np.exp(-0.4j)
    reach = radius + 0.8
    points = [radius * left, reach * left, reach * right, radius * right]
    _draw_arrow(axes, [centre + point for point in points], p, BLUE)
    _write(axes, centre + (radius + 0.58) * outward, label, size=8, is_on_line=True)


def _draw_arc(
    axes: Axes, start: _Point, end: _Point, *, radius: float, p: float, label: str
) -> None:
    """An arc bends to its left, so the one that comes back lies apart from it."""
    direction = (end - start) / abs(end - start)
    first = start + radius * direction * np.exp(0.3j)
    last = end - radius * direction * np.exp(-0.3j)
    bend = (first + last) / 2 + (0.3 + 0.06 * label.count("\n")) * 1j * direction
    _draw_arrow(axes, [first, bend, last], p, BLUE)
    # Long arcs cross in the middle, so their labels stand near their starts, and lie along them.
    t = min(0.5, 0.95 / abs(last - first))
    place = (1 - t) ** 2 * first + 2 * t * (1 - t) * bend + t**2 * last
    rotation = (np.angle(direction, deg=True) + 90) % 180 - 90 if t < 0.4 else 0
    _write(axes, place, label, size=8, rotation=rotation, is_on_line=True)


def _draw_arrow(axes: Axes, points: list[_Point], p: float, colour: str) -> None:
    """Draw a Bézier curve of three or four points. A likelier one is wider."""
    from matplotlib.patches import FancyArrowPatch
    from matplotlib.path import Path

    curve = Path.CURVE3 if len(points) == 3 else Path.CURVE4
    codes = [Path.MOVETO, *[curve] * (len(points) - 1)]
    line = Path([(point.real, point.imag) for point in points], codes)
    style: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 13, "lw": 0.6 + 1.8 * p}
    axes.add_patch(FancyArrowPatch(path=line, color=colour, **style))


def _write(axes: Axes, at: _Point, text: str, *, is_on_line: bool = False, **style: Any) -> None:
    box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": "none"} if is_on_line else None
    axes.text(at.real, at.imag, text, ha="center", va="center", bbox=box, **style)


def _number(p: float) -> str:
    return f"{p:.4g}"
