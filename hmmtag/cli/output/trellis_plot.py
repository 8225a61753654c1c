"""Draw a sentence's trellis, for `inspect --trellis --plot`."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from hmmtag.cli.output.plots import BLUE, ORANGE, PALE_BLUE, render, short_label
from hmmtag.cli.output.working import from_log
from hmmtag.errors import OptionError
from hmmtag.model.trellis import Trellis
from hmmtag.support.arrays import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_WORDS = 50
_MOST_TAGS = 12


def plot_trellis(words: list[str], trellis: Trellis, steps: FloatArray, path: str) -> bytes:
    """Draw the Viterbi cells and the best path. `steps` holds the transition posteriors."""
    if len(words) > MOST_WORDS:
        message = f"a trellis of {len(words):,} words is too large to draw"
        raise OptionError(message, f"give at most {MOST_WORDS}, or leave out --plot.")
    is_possible = trellis.log_likelihood > -inf
    best = [trellis.tags.index(tag) for tag in trellis.path] if is_possible else []
    shown = _likeliest_tags(trellis, best)
    is_likely = (steps[:, shown][:, :, shown] > 0.001) & is_possible
    title = "No path has a probability above 0"
    if is_possible:
        title = f"The best path, in orange, has probability {from_log(trellis.log_prob, 5)}"
        if not np.isclose(trellis.log_prob, trellis.log_viterbi[-1, best[-1]], rtol=0):
            title += " with its stop"
    if len(shown) < len(trellis.tags):
        title += f"\nThe {len(shown)} likeliest of {len(trellis.tags):,} tags"

    def draw(figure: Figure) -> None:
        figure.set_size_inches(1.25 * len(words), 0.7 * len(shown))
        axes = figure.add_axes((0, 0, 1, 1))
        for i, row, next_row in np.argwhere(is_likely):
            width = 0.4 + 5 * steps[i, shown[row], shown[next_row]]
            axes.plot([i + 0.3, i + 0.7], [row, next_row], color=BLUE, lw=width, alpha=0.35)
        for i in range(len(best) - 1):
            rows = [shown.index(tag) for tag in best[i : i + 2]]
            axes.plot([i + 0.3, i + 0.7], rows, color=ORANGE, lw=1.8)
        for (i, row), score in np.ndenumerate(trellis.log_viterbi[:, shown]):
            _draw_cell(axes, i, row, float(score), is_best=is_possible and best[i] == shown[row])
        axes.set_xticks(range(len(words)), [short_label(word) for word in words])
        axes.set_yticks(range(len(shown)), [short_label(trellis.tags[tag], 40) for tag in shown])
        axes.set(xlim=(-0.5, len(words) - 0.5), ylim=(len(shown) - 0.5, -0.5))
        axes.set_title(title, pad=12, size=10)
        axes.set_xlabel("Cells hold Viterbi scores. A wider blue line is a likelier step.")
        axes.tick_params(length=0, labeltop=True, labelbottom=False, labelsize=10)
        axes.spines[:].set_visible(False)

    return render(draw, path)


def _likeliest_tags(trellis: Trellis, best: list[int]) -> list[int]:
    weights = trellis.posterior.max(0)
    weights[best] = inf
    count = len(weights)
    if count > _MOST_TAGS:
        count = max(min(_MOST_TAGS, int(np.count_nonzero(weights))), len(set(best)), 1)
    return sorted(np.argsort(-weights, kind="stable")[:count].tolist())


def _draw_cell(axes: Axes, x: int, y: int, score: float, *, is_best: bool) -> None:
    from matplotlib.patches import Rectangle

    if score == -inf:
        axes.text(x, y, "0", color="grey", ha="center", va="center")
        return
    style: dict[str, Any] = {"fc": PALE_BLUE, "ec": BLUE, "lw": 0.6}
    if is_best:
        style = {"fc": "#fdebd9", "ec": ORANGE, "lw": 1.8}
    axes.add_patch(Rectangle((x - 0.3, y - 0.22), 0.6, 0.44, zorder=2.5, **style))
    axes.text(x, y, from_log(score, 4), size=8, ha="center", va="center")
