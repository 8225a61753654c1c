"""Pictures, as the bytes of a PNG or SVG file. matplotlib is imported only to draw one."""

from __future__ import annotations

import io
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hmmtag.cli.output.comparison import METRICS
from hmmtag.cli.output.console import plain
from hmmtag.errors import OptionError, OutputError, warn
from hmmtag.evaluation.resampling import SIGNIFICANCE
from hmmtag.support.arrays import FloatArray
from hmmtag.support.progress import working

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from hmmtag.evaluation.comparison import Result
    from hmmtag.evaluation.report import Report
    from hmmtag.evaluation.scores import Band

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "text.parse_math": False,  # PRP$ is a tag.
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "svg.fonttype": "none",  # Text stays text, and the viewer finds fonts for any script.
    "svg.hashsalt": "hmmtag",  # The same figures give the same bytes.
}
BLUE, ORANGE, GREY = "#2b6cb0", "#c05621", "#e2e2e2"
PALE_BLUE = "#eaf2fb"
_MAX_TAGS = 60  # on one side of a matrix
_MAX_NUMBERED = 25  # A larger matrix has no room for numbers in its cells.
_MAX_LABEL = 120  # characters


def check_plot(path: str | Path) -> None:
    """Raise now, before any work, if this picture could not be drawn."""
    if _format_of(path) not in ("png", "svg"):
        raise OptionError(f'cannot draw "{path}": the name must end in .png or .svg')
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        hint = "install it with: pip install matplotlib"
        raise OutputError("drawing needs matplotlib, which is not installed", hint) from None


def plot_report(report: Report, path: str | Path) -> bytes:
    """Draw the confusion matrix and, where there is a model, accuracy by frequency."""

    def draw(figure: Figure) -> None:
        _draw_confusion(figure, report)
        if report.by_frequency:
            _draw_bands(figure, report.by_frequency)

    return render(draw, path)


def plot_transitions(
    matrix: FloatArray, row_names: Sequence[str], column_names: Sequence[str], path: str | Path
) -> bytes:
    """Draw matrix[from, to], which holds probabilities and not their logarithms."""
    title = "Transition probabilities"
    columns = np.sort(np.argsort(-matrix.sum(axis=0), kind="stable")[:_MAX_TAGS])
    left_out = set(column_names) - {column_names[j] for j in columns}
    rows = [i for i, name in enumerate(row_names) if name not in left_out]
    if left_out:
        title += f": the {_MAX_TAGS} likeliest next states of {len(column_names):,}"
    shown = matrix[rows][:, columns]

    def draw(figure: Figure) -> None:
        names = [row_names[i] for i in rows], [column_names[j] for j in columns]
        cells = [[f"{p:.2f}".lstrip("0") if p >= 0.005 else "" for p in row] for row in shown]
        axes = _draw_matrix(figure, shown, cells, *names, "P(to | from)")
        axes.set(title=title, ylabel="From", xlabel="To")

    return render(draw, path)


def plot_curve(
    log_likelihoods: Sequence[float], accuracies: Sequence[float] | None, path: str | Path
) -> bytes:
    """Draw the progress of EM. The first values are those of the starting model."""
    curves = [("Log-likelihood", log_likelihoods, BLUE)]
    if accuracies is not None:
        curves.append(
            ("Dev accuracy or F1 (%)", [100 * accuracy for accuracy in accuracies], ORANGE)
        )

    def draw(figure: Figure) -> None:
        from matplotlib.ticker import MaxNLocator

        figure.set_size_inches(7, 1.5 + 2.5 * len(curves))
        panels = figure.subplots(len(curves), sharex=True, squeeze=False)[:, 0]
        for axes, (name, values, colour) in zip(panels, curves, strict=True):
            axes.plot(values, color=colour, marker="o", markersize=3)
            axes.set_ylabel(name)
            axes.ticklabel_format(axis="y", style="plain", useOffset=False)
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
            axes.grid(color=GREY)
        panels[0].set_title("Baum-Welch")
        panels[-1].set_xlabel("Iteration")

    return render(draw, path)


def plot_comparison(results: Sequence[Result], path: str | Path) -> bytes:
    """Draw a panel for each gold, with each system's score as a dot and its interval as a line."""
    by_gold: dict[str, list[Result]] = {}
    for result in results:
        by_gold.setdefault(result.gold, []).append(result)

    def draw(figure: Figure) -> None:
        rows = [len(group) + 0.5 for group in by_gold.values()]
        gap = 1.0  # inches between panels, for a title and an axis
        heights = [0.35 * count for count in rows]
        figure.set_size_inches(6, sum(heights) + gap * (len(rows) - 1))
        grid = {"top": 1, "bottom": 0, "hspace": gap / float(np.mean(heights))}
        panels = figure.subplots(len(rows), squeeze=False, height_ratios=rows, gridspec_kw=grid)
        for axes, group in zip(panels[:, 0], by_gold.values(), strict=True):
            _draw_scores(axes, group)

    return render(draw, path)


def _draw_scores(axes: Axes, results: list[Result]) -> None:
    for row, result in enumerate(results):
        score = 100 * result.score
        if result.interval:
            axes.plot([100 * end for end in result.interval], [row, row], color=BLUE)
        axes.plot(score, row, "o", color=BLUE)
        is_significant = result.p_value is not None and result.p_value < SIGNIFICANCE
        label = f"{score:.2f} *" if is_significant else f"{score:.2f}"
        axes.text(1.02, row, label, transform=axes.get_yaxis_transform(), va="center")
    axes.set_yticks(range(len(results)), [_label(result.system) for result in results])
    axes.set_ylim(len(results) - 0.25, -0.75)  # the first on top
    axes.set_title(_label(results[0].gold), loc="left")
    metrics = " or ".join(dict.fromkeys(METRICS[result.metric] for result in results))
    axes.set_xlabel(f"{metrics} (%), with its 95% interval; * differs from the first (p < 0.05)")
    axes.grid(axis="x", color=GREY)
    axes.spines[["top", "right"]].set_visible(False)


def short_label(name: str, most: int = 14) -> str:
    name = plain(name).replace(" ", "␣") if name.isspace() else plain(name)
    return name if len(name) <= most else f"{name[: most - 1]}…"


def _format_of(path: str | Path) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def render(draw: Callable[[Figure], None], path: str | Path) -> bytes:
    check_plot(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    picture, kind = io.BytesIO(), _format_of(path)
    with working("Drawing"), rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")  # There is one for each letter that the font lacks.
        figure = Figure()
        draw(figure)
        # Labels lie outside the figure, however long they are, and "tight" takes them in.
        figure.savefig(picture, format=kind, dpi=130, bbox_inches="tight", metadata={"Date": None})
    if kind == "png" and any("missing from" in str(each.message) for each in caught):
        warn("the plot's font lacks some letters of the tags; an .svg will show them")
    return picture.getvalue()


def _draw_confusion(figure: Figure, report: Report) -> None:
    tags = outputs = sorted(report.most_confused()[:_MAX_TAGS])
    title = f"Confusion at {report.accuracy:.2%} accuracy"
    if report.mapping:
        tags = [tag for tag in tags if tag in report.confusion]
        sizes = sum(map(Counter, report.confusion.values()), Counter[str]())
        largest = [state for state, _ in sizes.most_common(_MAX_TAGS)]
        outputs = sorted(largest, key=report.mapping.__getitem__)
        title = f"Induced states at {report.accuracy:.2%} many-to-one accuracy"
        if len(outputs) < len(sizes):
            title += f"\nThe {len(outputs)} largest of {len(sizes):,} states"
    if len(report.per_tag) > _MAX_TAGS:
        title += f"\nThe {_MAX_TAGS} most confused of {len(report.per_tag):,} tags"
    counts = [[report.confusion.get(tag, {}).get(other, 0) for other in outputs] for tag in tags]
    shares = np.array(counts) / [[max(report.per_tag[tag].gold, 1)] for tag in tags]
    if not report.mapping:
        np.fill_diagonal(shares, np.nan)  # Grey, or it would outshine the mistakes.
    cells = [[_short_count(count) for count in row] for row in counts]
    axes = _draw_matrix(figure, shares, cells, tags, outputs, "Share of the gold tag's tokens")
    axes.set(title=title, ylabel="Gold", xlabel="State" if report.mapping else "Predicted")


def _short_count(count: int) -> str:
    if count >= 10_000:
        return f"{count / 1000:.0f}k"
    return str(count) if count else ""


def _draw_matrix(
    figure: Figure,
    shares: FloatArray,
    cells: list[list[str]],
    rows: Sequence[str],
    columns: Sequence[str],
    legend: str,
) -> Axes:
    """Fill the figure with a heat map, and size it so that the cells are square and legible."""
    from matplotlib import colormaps
    from matplotlib.colors import PowerNorm

    size = max(shares.shape)
    cell = max(0.38, 4 / size) if size <= _MAX_NUMBERED else 0.17  # inches
    figure.set_size_inches(cell * len(columns), cell * len(rows))
    axes = figure.add_axes((0, 0, 1, 1))
    # Most cells are small, and a square root tells them apart.
    scale = PowerNorm(0.5, 0, np.nan_to_num(shares).max() or 1)
    colours = colormaps["Blues"].with_extremes(bad=GREY, under="white")
    image = axes.imshow(np.where(shares == 0, -1, shares), colours, scale, interpolation="none")
    bar = axes.inset_axes((1 + 0.15 / (cell * len(columns)), 0, 0.15 / (cell * len(columns)), 1))
    figure.colorbar(image, bar, label=legend)
    axes.set_yticks(range(len(rows)), map(_label, rows))
    upright = max(map(len, columns)) * 0.09 < cell
    axes.set_xticks(range(len(columns)), map(_label, columns), rotation=0 if upright else 90)
    axes.set_xticks(np.arange(len(columns)) - 0.5, minor=True)
    axes.set_yticks(np.arange(len(rows)) - 0.5, minor=True)
    axes.grid(which="minor", color=GREY, linewidth=0.4)
    axes.tick_params(which="both", length=0)
    if size <= _MAX_NUMBERED:
        for (i, j), share in np.ndenumerate(shares):
            ink = "white" if scale(share) > 0.6 else "black"
            axes.text(j, i, cells[i][j], color=ink, size=8, ha="center", va="center")
    return axes


def _draw_bands(figure: Figure, bands: list[Band]) -> None:
    """Add a bar chart to the right of what the figure holds."""
    width, height = figure.get_size_inches()
    tall = np.clip(height, 2.5, 4) / height
    axes = figure.add_axes((1 + 1.9 / width, 1 - tall, 4.6 / width, tall))
    names = [f"{band.label}\n({band.tokens:,})" for band in bands]
    bars = axes.bar(names, [100 * (band.accuracy or 0) for band in bands], color=BLUE)
    axes.bar_label(bars, ["" if b.accuracy is None else f"{100 * b.accuracy:.1f}" for b in bands])
    axes.set(title="Accuracy by frequency", ylabel="Accuracy (%)", ylim=(0, 106))
    axes.set_xlabel("Times the word was seen in training (tokens)")
    axes.tick_params(axis="x", labelsize=8)
    axes.spines[["top", "right"]].set_visible(False)


def _label(name: str) -> str:
    half = _MAX_LABEL // 2
    return plain(name if len(name) <= _MAX_LABEL else f"{name[:half]}…{name[-half:]}")
