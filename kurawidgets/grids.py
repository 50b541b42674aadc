"""Power grids as networks: the IEEE test cases, and Kron reduction."""

from collections.abc import Hashable, Iterable
from importlib import import_module

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import connected_components, laplacian
from scipy.sparse.linalg import splu

from .core.checks import require_memory
from .core.errors import InputError
from .core.network import Network, check_network

__all__ = ["ieee", "kron_reduce"]

_CASES = (9, 14, 30, 39, 57, 118)


def kron_reduce(net: Network, keep: Iterable[Hashable]) -> Network:
    r"""Eliminate every node but those in `keep`, by the Schur complement of the Laplacian.

    With line weights :math:`a_{ij} = K_{ij}/n`, kept nodes :math:`g` and the others :math:`b`,

    .. math::
        L' = L_{gg} - L_{gb} L_{bb}^{-1} L_{bg}, \qquad
        \bar\omega' = \bar\omega_g - L_{gb} L_{bb}^{-1} \bar\omega_b.

    The result has the same mean frequency. In the *linearized* model, where sin x is x, its locked
    state has the same phase differences. For the model itself it is an approximation.

    Parameters
    ----------
    net : Network
    keep : iterable of labels
        The nodes of the result, in this order.

    Returns
    -------
    Network
        Two nodes are joined if they were, or if a path through eliminated nodes joined them. So
        the graph is often complete, but not always. Its couplings are its own n times its weights.

    Examples
    --------
    Two lines of weight 1 in series make one of weight 1/2.

    >>> line = Network(nx.path_graph("abc"), omega=[1.0, 0.0, -1.0], coupling=3.0)
    >>> kron_reduce(line, keep="ac").coupling
    {('a', 'c'): 1.0}
    """
    if not isinstance(keep, Iterable):
        raise InputError(f"keep must list the labels of the nodes to keep, but it is {keep!r}.")
    labels = list(keep)
    kept = np.array([check_network(net).index(label) for label in labels], dtype=int)
    if not labels or len(set(kept)) < len(kept):
        raise InputError("keep must name at least one node, and name no node twice.")
    require_memory(24 * net.n * len(kept), f"Reducing to {len(kept):,} nodes", "Keep fewer.")
    weights = net.coupling_matrix(sparse=True) / net.n
    weights.eliminate_zeros()
    part = connected_components(weights, directed=False)[1]
    if (lost := np.flatnonzero(~np.isin(part, part[kept]))).size:
        raise InputError(
            f"Node {net.nodes[lost[0]]!r} has no path to a node that is kept, so its frequency "
            "would be lost. Keep a node of its part of the network too."
        )

    mean = net.omega.mean()
    L, deviation = laplacian(weights).tocsr(), net.omega - mean
    reduced, omega = L[kept][:, kept].toarray(), deviation[kept]
    if (rest := np.setdiff1d(np.arange(net.n), kept)).size:
        border = L[rest][:, kept]
        shares = -splu(L[rest][:, rest].tocsc()).solve(border.toarray())
        reduced += border.T @ shares
        omega += shares.T @ deviation[rest]
    pairs = np.argwhere(np.triu(reduced, 1) < 0)
    return Network.from_edges(
        [net.nodes[i] for i in kept],
        pairs,
        omega + mean,
        -len(kept) * reduced[pairs[:, 0], pairs[:, 1]],
        positions=None if net.positions is None else net.positions[kept],
    )


def ieee(buses: int, *, reduced: bool = False) -> Network:
    """Load an IEEE test case from the package ``pypower``, as a lossless first-order model.

    Each bus is a node with its own number as label. Its ω is its generation less its load, per
    unit, with the slack bus balancing the total. A line of reactance x has the weight 1/x, so
    K = n/x, and parallel lines add. Resistance, transformer taps, inertia and voltages other than
    1 are left out, so this only approximates the swing equations.

    Parameters
    ----------
    buses : {9, 14, 30, 39, 57, 118}
    reduced : bool
        Whether to keep only the buses with a generator, by `kron_reduce`.

    Examples
    --------
    >>> ieee(14, reduced=True).nodes
    (1, 2, 3, 6, 8)
    """
    if not isinstance(buses, int | np.integer) or buses not in _CASES:
        raise InputError(f"buses must be one of {_CASES}, but it is {buses!r}.")
    try:
        case = getattr(import_module(f"pypower.case{buses}"), f"case{buses}")()
        bus, gen, line = (import_module(f"pypower.idx_{x}") for x in ("bus", "gen", "brch"))
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "The IEEE cases come from pypower. Install it with: pip install pypower"
        ) from error

    power = {int(row[bus.BUS_I]): -row[bus.PD] for row in case["bus"]}
    running = [row for row in case["gen"] if row[gen.GEN_STATUS] > 0]
    for row in running:
        power[int(row[gen.GEN_BUS])] += row[gen.PG]
    slack = next(int(row[bus.BUS_I]) for row in case["bus"] if row[bus.BUS_TYPE] == bus.REF)
    power[slack] -= sum(power.values())

    graph = nx.Graph()
    graph.add_nodes_from(power)
    for row in case["branch"]:
        if row[line.BR_STATUS] > 0:
            ends = int(row[line.F_BUS]), int(row[line.T_BUS])
            parallel = graph.get_edge_data(*ends, default={"K": 0.0})["K"]
            graph.add_edge(*ends, K=parallel + len(power) / row[line.BR_X])
    net = Network(graph, np.array(list(power.values())) / case["baseMVA"], "K")
    return kron_reduce(net, sorted({int(row[gen.GEN_BUS]) for row in running})) if reduced else net
