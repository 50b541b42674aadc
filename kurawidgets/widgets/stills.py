"""Matplotlib counterparts of the shared views, for the still picture of a live figure."""

from __future__ import annotations

import textwrap
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from kurawidgets.core.circle import lift
from kurawidgets.core.network import Network

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# The light theme of the front end's styles/theme.css, and the ramp of its views/colour.ts.
INK, MUTED, ACCENT, MARK = "#1f2933", "#8793a1", "#1565a8", "#a8327f"
_RAMP = ("#56a8e8", "#e6e4de", "#f29a38")
_MOST_LABELS = 24


def _nodes(ax: Axes, net: Network, xy: np.ndarray, size: float) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    offset = net.omega - net.omega.mean()
    shade = 0.5 + offset / (2 * np.abs(offset).max()) if np.ptp(net.omega) else offset * 0 + 0.5
    colours = LinearSegmentedColormap.from_list("omega", _RAMP)(shade)
    if net.n > _MOST_LABELS:
        ax.scatter(*xy.T, s=size / 5, c=colours, edgecolors=INK, linewidths=0.5, zorder=3)
    else:
        for i, (label, (x, y)) in enumerate(zip(net.nodes, xy, strict=True)):
            ax.scatter(x, y, s=size, color=colours[i], edgecolors=INK, linewidths=0.8, zorder=3 + i)
            style: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}
            ax.text(x, y, str(label)[:8], fontsize=8, color=INK, zorder=3.5 + i, **style)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()


def graph(ax: Axes, net: Network, pair: tuple[Hashable, Hashable] | None = None) -> None:
    """Draw a network that has positions, and ring the nodes of ``pair``."""
    from matplotlib.collections import LineCollection

    xy = np.asarray(net.positions)
    widths = 0.6 + 3 * net.edge_coupling / (net.edge_coupling.max(initial=0.0) or 1.0)
    thinning = min(1.0, 3 / np.sqrt(len(widths) or 1))
    segments = list(xy[net.edge_index])
    ax.add_collection(LineCollection(segments, linewidths=widths * thinning, colors=MUTED))
    size = 300 if net.n <= 12 else 170
    if pair is not None:
        ringed = xy[[net.index(label) for label in pair]]
        ax.scatter(*ringed.T, s=size * 1.9, c="white", edgecolors=MARK, linewidths=1.6, zorder=2)
    _nodes(ax, net, xy, size)
    ax.margins(0.18)
    ax.set_title("Network", fontsize=10)


def circle(ax: Axes, net: Network, phases: ArrayLike, D: float | None = None) -> None:
    """Draw the phases on the unit circle, over an arc of length ``D`` centred on them."""
    angles = lift(phases)
    turn = np.linspace(-np.pi, np.pi, 181)
    ax.plot(np.cos(turn), np.sin(turn), color=MUTED, linewidth=1)
    if D is not None:
        band = (angles.min() + angles.max()) / 2 + turn * D / (2 * np.pi)
        ax.plot(np.cos(band), np.sin(band), color=ACCENT, alpha=0.2, lw=18, solid_capstyle="butt")
    _nodes(ax, net, np.column_stack([np.cos(angles), np.sin(angles)]), 150)
    ax.margins(0.12)
    ax.set_title("Phases", fontsize=10)


def spread(ax: Axes, t: np.ndarray, arcs: ArrayLike, D: float) -> None:
    """Plot the shortest arc that holds the phases against time, with the line ``D``."""
    top = np.pi if np.max(arcs) <= np.pi else 2 * np.pi
    ax.axhspan(0, D, color=ACCENT, alpha=0.08, linewidth=0)
    ax.axhline(D, color=ACCENT, linestyle="--", linewidth=1)
    ax.text(t[-1], D, "D ", color=ACCENT, ha="right", va="bottom", style="italic")
    ax.plot(t, arcs, color=INK)
    ax.set_yticks([0, top / 2, top], ["0", "π/2", "π"] if top == np.pi else ["0", "π", "2π"])
    ax.set(xlim=(t[0], t[-1]), ylim=(0, top), xlabel="time")
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_title("Spread", fontsize=10)


def caption(figure: Figure, text: str) -> None:
    """Write the verdict under the picture."""
    lines = textwrap.fill(text, 105, max_lines=4)
    figure.supxlabel(lines, fontsize=9, color=INK, parse_math=False)
