"""The second inequality of the numerical energy condition, as reconstructed here.

Table 1 asks for K ≥ n |ω_k − ω_l| / pull, but does not say at which phases the pull

    Σ_{i ∈ N_k} sin(φ_k − φ_i) + Σ_{j ∈ N_l} sin(φ_j − φ_l)

is taken. We take its least value over the states with φ_l = 0 ≤ φ_i ≤ D = φ_k whose energy about
their mean is at most E₀. That problem is not convex, and a local minimum would understate K. So
the pull is bounded from below, by Lagrangian duality.
"""

import math

import numpy as np
from scipy.optimize import minimize_scalar

from .checks import Floats
from .network import Network
from .support import overlap_matrix, ratios

_PLACES = 2049
_CENTRES = 33


def _pull_about(centre: float, counts: Floats, D: float, E0: float) -> float:
    """Bound the pull from below, over the states with Σ (φ_i − centre)² ≤ E₀.

    Once energy has a price, each neighbour picks its place alone, and every price gives a bound.
    """
    reach = math.sqrt(max(E0 - centre**2 - (D - centre) ** 2, 1e-18 * E0))
    x = np.linspace(max(centre - reach, 0), min(centre + reach, D), _PLACES)
    pulls = np.array([np.sin(D - x), np.sin(x), np.sin(D - x) + np.sin(x)])
    # The pulls are concave, so this allowance covers every place between two of the grid.
    share = ((x - centre) / reach) ** 2 - (_PLACES - 1.0) ** -2
    low, high, best = 0.0, 2 * reach * counts.sum(), counts @ pulls.min(axis=1)
    for _ in range(32):
        price = (low + high) / 2
        places = (pulls + price * share).argmin(axis=1)
        excess = counts @ share[places] - 1
        best = max(best, counts @ pulls[range(3), places] + price * excess)
        low, high = (price, high) if excess > 0 else (low, price)
    return float(best)


def least_pull(leader: int, laggard: int, common: int, D: float, E0: float) -> float:
    """The least pull of so many neighbours of the leader alone, the laggard alone, and both.

    The energy about the mean is the least energy about any centre, so the centre is searched for.
    Oscillators that pull on neither sit there at no cost. The bound is tight, to about five
    digits, if D ≤ π/2 or all neighbours are common; otherwise it can fall short of the least pull.
    """
    counts = np.array([leader, laggard, common], dtype=float)
    leeway = math.sqrt(max(E0 / 2 - D**2 / 4, 0.0))
    centres = D / 2 + leeway * np.sin(np.linspace(-math.pi / 2, math.pi / 2, _CENTRES))
    pulls = np.array([_pull_about(centre, counts, D, E0) for centre in centres])
    around = np.pad(pulls, 1, constant_values=np.inf)
    least = pulls.min()
    for dip in np.flatnonzero((pulls < around[:-2]) & (pulls <= around[2:])).tolist():
        bounds = centres[max(dip - 1, 0)], centres[min(dip + 1, _CENTRES - 1)]
        found = minimize_scalar(
            _pull_about, bounds=bounds, args=(counts, D, E0), options={"xatol": 1e-6 * D}
        )
        least = min(least, found.fun)
    return max(float(least), common * math.sin(D))


def fence_bound(net: Network, D: float, E0: float, at_least: float) -> float:
    """The larger of `at_least` and the second inequality's K, on a connected graph.

    A pair is solved only if a cheap floor under its pull leaves it able to raise the answer.
    """
    P, A = overlap_matrix(net), net.adjacency().astype(int)
    gaps = np.triu(abs(net.omega[:, None] - net.omega))
    floor = P.astype(np.float64) * math.sin(D)
    if gaps[P == 0].any():
        floor[P == 0] = least_pull(1, 1, 0, D, E0)  # each of a distant pair has some neighbour
    ceilings = ratios(gaps, floor, net.n)
    degree = A.sum(axis=1)
    K = at_least
    solved: dict[tuple[int, ...], float] = {}
    for k, l in np.argwhere(ceilings > K)[np.argsort(-ceilings[ceilings > K])]:
        if ceilings[k, l] <= K:
            break
        common = P[k, l] - 2 * A[k, l]
        few, many = sorted(degree[[k, l]] - common - A[k, l])
        if (few, many, common) not in solved:
            solved[few, many, common] = least_pull(few, many, common, D, E0)
        pull = max(solved[few, many, common] + 2 * A[k, l] * math.sin(D), floor[k, l])
        K = max(K, float(net.n * gaps[k, l] / pull) if pull > 0 else math.inf)
    return K
