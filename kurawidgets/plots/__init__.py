"""Matplotlib plots of networks and results.

Every function draws on `ax` if it is given, without touching pyplot, and otherwise on a new
figure. It returns the axes and never calls ``show``. Blue is slow and orange is fast throughout,
and colour is never the only thing that tells a verdict.
"""

from ._basin import basin
from ._conditions import bound, certificate
from ._graphs import design, network
from ._runs import phase_circle, proposition1, trajectory

__all__ = [
    "basin",
    "bound",
    "certificate",
    "design",
    "network",
    "phase_circle",
    "proposition1",
    "trajectory",
]
