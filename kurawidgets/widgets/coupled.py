"""The base of the figures that run a network from a start, with one slider for its coupling."""

from __future__ import annotations

from typing import Any

import numpy as np
import traitlets

from kurawidgets.core.checks import node_values, positive
from kurawidgets.core.network import Network
from kurawidgets.core.simulation import Trajectory, simulate
from kurawidgets.widgets.answers import check_K
from kurawidgets.widgets.base import Checked
from kurawidgets.widgets.network import NetworkFigure


def _check_phases(phases: Any, figure: NetworkFigure) -> tuple[float, ...]:
    return tuple(node_values(phases, figure.network.nodes, "phases").tolist())


class CoupledFigure(NetworkFigure):
    """A figure whose ``K`` and ``phases`` read and rewrite its ``network``.

    ``K`` is the strongest coupling. Setting it scales all couplings by one factor, and their
    proportions survive a trip through zero.
    """

    K = Checked(check_K, 0.0)
    phases = Checked(_check_phases, (), with_figure=True)
    t_end = Checked(lambda t: None if t is None else positive(t, "t_end")).tag(sync=True)
    #: Each coupling as a share of K, the top of the K slider, and the default length of a run.
    #: None of them changes while only K does, so the axes and the thumb stay still in a drag.
    _scale = traitlets.Dict().tag(sync=True)
    _scaled: Network | None = None

    def __init__(self, net: Network, phases: Any, K: float | None, **traits: Any) -> None:
        self.network = net
        if phases is not None:
            self.phases = phases
        if K is not None:
            self.K = K
        super().__init__(**traits)

    def _ranges(self, unit: Network) -> tuple[float, float]:
        """Choose the slider's top and the length of a run, given the network scaled to K = 1."""
        raise NotImplementedError

    def _run(self, frame: Any = "rotating", K: float | None = None) -> Trajectory:
        """Simulate what the figure shows, or the same start with another coupling."""
        net = self.network if K is None else self._at(K)
        t_end = self.t_end or self._scale["tEnd"]
        return simulate(net, self.phases, t_end=t_end, samples=400, frame=frame)

    def _at(self, K: float) -> Network:
        return self.network.with_coupling(K * np.array(self._scale["shares"]))

    def _strongest(self) -> float:
        return float(self.network.edge_coupling.max(initial=0.0))

    @traitlets.observe("network")
    def _follow_network(self, _change: Any) -> None:
        net, K, last = self._shown(), self._strongest(), self._scaled
        kept = last.edge_coupling if last is not None and last.edges == net.edges else None
        shares = net.edge_coupling / K if K else np.ones(len(net.edges)) if kept is None else kept
        if (
            last is None
            or kept is None
            or not np.array_equal(last.omega, net.omega)
            or not np.allclose(kept, shares, rtol=1e-9, atol=0)
        ):
            self._scaled = net.with_coupling(shares)
            top, t_end = self._ranges(self._scaled)
            self._scale = {"shares": shares.tolist(), "top": top, "tEnd": float(f"{t_end:.1g}")}
        with self.hold_trait_notifications():
            self.K, self.phases = K, net.initial_phases

    @traitlets.observe("K")
    def _apply_K(self, _change: Any) -> None:
        if self.K != self._strongest():
            self.network = self._at(self.K)

    @traitlets.observe("phases")
    def _apply_phases(self, _change: Any) -> None:
        if self.phases != tuple(self._shown().initial_phases):  # type: ignore[arg-type]
            self.network = self.network.with_initial_phases(self.phases)
