"""Theorem 2: the cheapest couplings, edge by edge, that guarantee synchronization."""

from __future__ import annotations

import math
import reprlib
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._lp import CouplingLP
from ._solve import require_room, solve
from .bound import UniformBound, uniform_bound
from .checks import Floats, Ints, check_D
from .display import Summary, listing, number, pair_name
from .errors import InfeasibleError, InputError
from .network import Network, check_network

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Objective = Literal["sum", "max"]


@dataclass(frozen=True, repr=False, eq=False)
class Design(Summary):
    """The answer of `design`.

    Attributes
    ----------
    network : Network
        The given network with the designed couplings. An edge that is not needed stays, at 0.
    D : float
        The width of the set that these couplings keep invariant.
    objective : {"sum", "max"}
        What was minimized.
    """

    network: Network
    D: float
    objective: Objective

    @property
    def total(self) -> float:
        """The sum of the couplings, counting each edge once."""
        return math.fsum(self.network.edge_coupling)

    @property
    def maximum(self) -> float:
        """The largest coupling on any edge."""
        return float(self.network.edge_coupling.max(initial=0.0))

    def plot(self, ax: Axes | None = None, **options: Any) -> Any:
        """Draw the designed couplings; see `kurawidgets.plots.design`."""
        from .. import plots

        return plots.design(self, ax=ax, **options)

    def _summary(self) -> tuple[str, list[tuple[str, str]], str]:
        couplings = (f"{pair_name(edge)}: {number(K)}" for edge, K in self.network.coupling.items())
        rows = [
            ("total", number(self.total)),
            ("maximum", number(self.maximum)),
            ("D", number(self.D)),
            ("coupling", listing(couplings)),
        ]
        sentence = (
            f"These couplings synchronize every start within an arc of D = {number(self.D)}."
            if self.total
            else "All natural frequencies agree, so no pair asks for any coupling (Remark 3)."
        )
        least = "total" if self.objective == "sum" else "maximum"
        return f"Theorem 2: least {least} coupling", rows, sentence


def design(net: Network, D: float = math.pi / 2, objective: Objective = "sum") -> Design:
    r"""The cheapest couplings for which Theorem 2 guarantees synchronization.

    Minimizes the sum of the :math:`K_{ij} \ge 0` over the edges, subject to

    .. math:: n\,|\omega_k - \omega_l| \le \Big(2K_{kl} + \sum_m \min(K_{km}, K_{lm})\Big) \sin D

    for every pair. This has the optimum of the paper's programme, but only polynomial size. Only
    the graph and the frequencies count: the network's own couplings are not read.

    Parameters
    ----------
    net : Network
    D : float in (0, π)
        The width of the invariant set. The default, π/2, asks the least coupling.
    objective : {"sum", "max"}
        With "max", the largest coupling is made as small as it can be, which is Theorem 1's K.
        Of the designs that achieve this, one with the least sum is returned.

    Returns
    -------
    Design
        Its network passes ``certify(plan.network, D=D)``.

    Raises
    ------
    InfeasibleError
        If two oscillators differ in frequency and are more than two steps apart.
    InputError
        If an argument is wrong, or the programme would not fit in memory.

    See Also
    --------
    printed_programme : The paper's own form, as a cvxpy problem to read and extend.

    Notes
    -----
    Several designs may share the least total, so compare totals and not single edges. Small
    networks get a vertex of the programme, from HiGHS. From about 20 nodes an interior-point
    method takes over. It aims at a total within 1e-9 of the least, relatively, and proves 1e-7.

    Examples
    --------
    >>> from kurawidgets.examples import example2
    >>> plan = design(example2())
    >>> round(plan.total, 9), round(plan.network.coupling[1, 2], 9)
    (5.0, 0.8)
    """
    check_network(net)
    D = check_D(D)
    if not isinstance(objective, str) or objective not in ("sum", "max"):
        raise InputError(
            'objective must be "sum" (the least total coupling) or "max" (the least largest '
            f"coupling), but it is {reprlib.repr(objective)}."
        )
    if not np.ptp(net.omega):
        return Design(net.with_coupling(0.0), D, objective)
    bound = _feasible_bound(net, D)
    lp = _programme(net, D)
    if objective == "max":
        # No support falls when a coupling rises. So if any design stays below a cap, then the one
        # with every edge at the cap does, and the least cap is Theorem 1's K.
        lp = replace(lp, cap=np.full_like(lp.cap, bound.K))
    return Design(net.with_coupling(solve(lp).coupling), D, objective)


def demands(net: Network, D: float) -> tuple[Ints, Floats]:
    """The pairs k < l that differ in frequency, and their demands n |ω_k − ω_l| / sin D."""
    pairs = np.argwhere(np.triu(net.omega[:, None] != net.omega))
    k, l = pairs.T
    return pairs, net.n * abs(net.omega[k] - net.omega[l]) / math.sin(D)


def route_count(net: Network) -> int:
    """The number of common neighbours, summed over all pairs."""
    degree = np.bincount(net.edge_index.ravel())
    return int(degree @ (degree - 1)) // 2


def _feasible_bound(net: Network, D: float) -> UniformBound:
    """Theorem 1's bound, which is finite exactly when a design exists."""
    if not math.isfinite(net.n**3 * float(np.ptp(net.omega)) / math.sin(D)):
        raise InputError(
            "The couplings would be too large for floating-point numbers. Measure omega in a "
            "larger unit, or move D towards π/2."
        )
    bound = uniform_bound(net, D)
    if bound.pair is not None and math.isinf(bound.K):
        raise InfeasibleError(
            f"Theorem 2 has no design: oscillators {bound.pair[0]} and {bound.pair[1]} differ in "
            "frequency, and have neither an edge nor a common neighbour, so no coupling holds them "
            "within D. Join them, directly or through one other node. The network may still "
            "synchronize.",
            bound.pair,
        )
    return bound


def _programme(net: Network, D: float) -> CouplingLP:
    require_room(net.n, len(net.edge_index), route_count(net))
    return CouplingLP.build(net.n, net.edge_index, *demands(net, D))
