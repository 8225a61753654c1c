"""Draw line charts."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from experiments import RESULTS


def new_figure(rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    """Return a figure and its panels, row by row."""
    figure = Figure(figsize=(2 + 4 * columns, 1.5 + 3 * rows), layout="constrained")
    return figure, list(figure.subplots(rows, columns, sharex="col", squeeze=False).flat)


def draw_lines(
    axes: Axes, lines: Mapping[str, Mapping[int, float]], *, legend: bool = True
) -> None:
    """Draw each named line through its points, which map x to y."""
    for name, points in lines.items():
        axes.plot(list(points), list(points.values()), marker="o", markersize=3, label=name)
    axes.grid(color="#e2e2e2")
    if lines and legend:
        axes.legend()


def set_ticks(axes: Axes, places: Sequence[float], names: Sequence[str]) -> None:
    axes.set_xticks(places, names)
    axes.minorticks_off()


def save(figure: Figure, name: str) -> None:
    RESULTS.mkdir(parents=True, exist_ok=True)
    figure.savefig(RESULTS / f"{name}.png", dpi=110)
