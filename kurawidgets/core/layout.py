"""Where to draw the nodes of a network."""

from __future__ import annotations

from typing import TYPE_CHECKING

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import reverse_cuthill_mckee, shortest_path

if TYPE_CHECKING:
    from .network import Network

#: Beyond this many nodes, springs are slow to settle and no clearer than a ring.
_MOST_SPRING_NODES = 150


def layout(net: Network) -> NDArray[np.float64]:
    """Return a position for each node, in node order, with y up.

    A network that has positions keeps them. Any other gets the same layout every time, inside
    the square [−1, 1]²: a ring if it is dense or large, and otherwise Kamada and Kawai's, in
    which distances on the page follow distances in the graph.

    Parameters
    ----------
    net : Network

    Returns
    -------
    ndarray, shape (n, 2)

    Examples
    --------
    >>> import networkx as nx
    >>> import kurawidgets as kw
    >>> layout(kw.Network(nx.star_graph(4), [0, 1, 2, 3, 4])).shape
    (5, 2)
    """
    if net.positions is not None:
        return np.array(net.positions, dtype=float)
    n, m = net.n, len(net.edge_index)
    if n == 1:
        return np.zeros((1, 2))
    if m == 0 or (n > 2 and 4 * m > n * (n - 1)):
        return _ring(n)
    if n > _MOST_SPRING_NODES:
        order = reverse_cuthill_mckee(net.adjacency(sparse=True).tocsr(), symmetric_mode=True)
        return _ring(n)[np.argsort(order)]
    return _upright(_springs(net))


def _ring(n: int) -> NDArray[np.float64]:
    """Space points clockwise round the unit circle, from the top."""
    angle = 2 * np.pi * np.arange(n) / n
    return np.column_stack([np.sin(angle), np.cos(angle)])


def _springs(net: Network) -> NDArray[np.float64]:
    distance = shortest_path(net.adjacency().astype(float), unweighted=True)
    apart = np.isinf(distance)
    distance[apart] = distance[~apart].max() + 1
    # A perfect ring can be a saddle point of the spring energy, so start slightly off it.
    start = _ring(net.n) + np.random.default_rng(0).normal(scale=0.02, size=(net.n, 2))
    places = nx.kamada_kawai_layout(
        nx.empty_graph(net.n),
        dist={i: dict(enumerate(row)) for i, row in enumerate(distance)},
        pos=dict(enumerate(start)),
    )
    return np.array([places[i] for i in range(net.n)])


def _upright(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Lay the longest axis flat, with the first node in the upper left, and fill the square."""
    points = points - points.mean(axis=0)
    points = points @ np.linalg.svd(points, full_matrices=False).Vh.T
    points *= np.where(points[0] * [-1, 1] < 0, -1, 1)
    points -= (points.max(axis=0) + points.min(axis=0)) / 2
    return points / np.abs(points).max()
