"""Choose a solver for Theorem 2's programme, and keep units and tolerances out of its answer."""

import math

from ._lp import CouplingLP, Solution
from .checks import require_memory

# HiGHS gives a vertex, with tidy numbers. Past this many routes that is no longer worth the wait.
VERTEX_ROUTES = 2000


def require_room(n: int, edges: int, routes: int) -> None:
    """Refuse a programme that would not fit in memory, before any of it is built."""
    require_memory(
        24 * edges**2 + 600 * routes + 120 * n**2,
        f"A design for {n:,} nodes and {edges:,} edges",
        "Design on a graph with fewer edges, or take the equal coupling of uniform_bound(net).",
    )


def solve(lp: CouplingLP, deadline: float = math.inf) -> Solution:
    """Solve a feasible programme, in any units, so that each pair meets its own demand.

    Raises TimeoutError once ``time.monotonic()`` has passed the deadline.
    """
    scaled, unit, cost_unit = lp.normalized()
    found = None
    if len(lp.left) > VERTEX_ROUTES:
        from . import _interior

        found = _interior.solve(scaled, deadline)
    if found is None:
        from . import _highs

        found = _highs.solve(scaled, deadline)
    return Solution(lp.repaired(found.coupling * unit), found.prices * cost_unit)
