"""The colours and furniture that all plots share."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, Normalize

from ..core.checks import Floats
from ..core.display import number
from ..core.errors import InputError

INK = "#1f2933"
MUTED = "#566371"
LINE = "#8793a1"
RULE = "#dde2e8"
ACCENT = "#1565a8"
MARK = "#a8327f"
GOOD = "#0b7261"
OPEN = "#955a00"

# Blue to orange survives all common kinds of colour blindness. Discs are light enough to carry
# dark labels, and lines are dark enough to show on white.
DISCS = LinearSegmentedColormap.from_list("discs", ["#56a8e8", "#e6e4de", "#f29a38"])
LINES = LinearSegmentedColormap.from_list("lines", [ACCENT, "#8d8f93", "#d9690b"])

#: Nodes are named only in networks up to this size.
MOST_LABELS = 30


def axes(ax: Axes | None, size: tuple[float, float] = (6.4, 3.4)) -> Axes:
    """Return `ax`, or the axes of a new figure."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    expect(ax, Axes, "ax", "fig, ax = plt.subplots()")
    return ax


def expect(value: object, kind: type, name: str, source: str) -> None:
    """Refuse an argument of the wrong type, and say where the right one comes from."""
    if not isinstance(value, kind):
        raise InputError(
            f"{name} must be of type {kind.__name__}, but it is of type {type(value).__name__}. "
            f"Get one from {source}."
        )


def chart(ax: Axes, xlabel: str, ylabel: str, grid: Any = "y") -> None:
    """Label a chart, and quieten everything that is not data."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(LINE)
    ax.tick_params(color=LINE, labelcolor=MUTED, labelsize=9)
    ax.grid(axis=grid, color=RULE, linewidth=0.6)
    ax.set_axisbelow(True)
    ax.set_xlabel(xlabel, color=INK)
    ax.set_ylabel(ylabel, color=INK)


def title(ax: Axes, text: str) -> None:
    """Set a title, centred so that ``ax.set_title`` replaces it."""
    ax.set_title(text, fontsize=11, color=INK, parse_math=False)


def legend(ax: Axes, **options: Any) -> None:
    """Add a legend whose entries are plain text."""
    options = {"frameon": False, "fontsize": 9, "title_fontsize": 9, "labelcolor": INK} | options
    for text in ax.legend(**options).get_texts():
        text.set_parse_math(False)


def name(label: Hashable, most: int = 16) -> str:
    """Return a node's label on one line, shortened if it is long."""
    text = " ".join(str(label).split())
    return text if len(text) <= most else text[: most - 1] + "…"


def shades(omega: Floats) -> Floats:
    """Place the frequencies in [0, 1], with their mean in the middle, as the widgets do."""
    offsets = omega - omega[0]
    offsets -= offsets.mean()
    return 0.5 + offsets / (2 * np.abs(offsets).max() or 1)


def omega_key(ax: Axes, omega: Floats, colours: LinearSegmentedColormap = DISCS) -> None:
    """Show beside the axes which colour stands for which natural frequency."""
    low, high = float(omega.min()), float(omega.max())
    if low == high:
        return
    placed = shades(omega)
    used = ListedColormap(colours(np.linspace(placed.min(), placed.max(), 64)))
    key = ax.figure.colorbar(
        ScalarMappable(Normalize(0, 1), used), cax=ax.inset_axes((1.03, 0.25, 0.025, 0.5))
    )
    # A small range around a large mean needs more than the usual four digits.
    ends = [number(low), number(high)]
    key.set_ticks([0, 1], labels=[f"{low:.12g}", f"{high:.12g}"] if len(set(ends)) == 1 else ends)
    key.ax.set_title("ω", fontsize=10, color=INK)
    key.ax.tick_params(length=0, labelsize=9, labelcolor=MUTED)
    key.ax.spines[:].set_visible(False)


def disc_width(n: int) -> float:
    """The diameter of a node, in points."""
    return float(np.clip(85 / np.sqrt(n), 2, 24))


def discs(
    ax: Axes, points: Floats, omega: Floats, labels: tuple[Hashable, ...], width: float
) -> None:
    """Draw the oscillators as discs coloured by natural frequency, named if they are few."""
    ax.scatter(
        points[:, 0],
        points[:, 1],
        s=width**2,
        c=DISCS(shades(omega)),
        edgecolors=INK,
        linewidths=width / 28,
        zorder=4,
        clip_on=False,
        gid="nodes",
    )
    if len(points) > MOST_LABELS:
        return
    names = [name(label) for label in labels]
    inside = max(map(len, names)) <= width / 7.5
    for point, text in zip(points, names, strict=True):
        ax.annotate(
            text,
            (point[0], point[1]),
            xytext=(0, 0 if inside else -width / 2 - 9),
            textcoords="offset points",
            ha="center",
            va="center_baseline",
            fontsize=min(10, width / 2) if inside else 8.5,
            color=INK,
            bbox=None if inside else backing(),
            parse_math=False,
            zorder=5,
        )


def backing() -> dict[str, Any]:
    """A white patch that keeps text legible over lines."""
    return {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none", "alpha": 0.9}
