"""Checks for Lab 5."""

from collections.abc import Mapping
from itertools import combinations, product
from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import LinearConstraint, milp

import kurawidgets as kw
from kurawidgets.core.checks import Floats
from kurawidgets.course._checking import array, call, close, expect, forbid, number, require

# The constraints of the retuned network, in the order in which _constraints gives them.
_NAMES = ["12a", "12b", "13a", "13b", "14", "23a", "23b", "24a", "24b"]
# What three decimal places can cost.
_ROUNDING = 5e-3


def _retuned() -> kw.Network:
    return kw.examples.example2().with_omega([-0.1, 0, 0.3, 0.3])


def _constraints(net: kw.Network, D: float) -> tuple[Floats, Floats]:
    """Give the printed programme as ``rows @ K >= needs``."""
    A, m = net.adjacency(), len(net.edges)
    unit = np.zeros((net.n, net.n, m))
    i, j = net.edge_index.T
    unit[i, j] = unit[j, i] = np.eye(m)
    rows, needs = [], []
    for k, l in combinations(range(net.n), 2):
        routes = [(unit[k, via], unit[l, via]) for via in np.flatnonzero(A[k] * A[l])]
        for picked in product(*routes):
            rows.append(2 * unit[k, l] + sum(picked))
            needs.append(net.n * abs(net.omega[k] - net.omega[l]) / np.sin(D))
    return np.array(rows), np.array(needs)


def _cheapest(rows: Floats, needs: Floats, *, whole: bool = False) -> Floats:
    cost = np.ones(rows.shape[1])
    return milp(cost, constraints=LinearConstraint(rows, lb=needs), integrality=whole * cost).x


def _draw(graph: nx.Graph, rng: np.random.Generator) -> tuple[kw.Network, float]:
    return kw.Network(graph, rng.uniform(-1, 1, len(graph))), rng.uniform(0.7, 1.2)


def _couplings(result: Any, net: kw.Network) -> Floats:
    require(
        not isinstance(result, Mapping | kw.Network),
        "Return a list or an array, with one number for each edge in the order of net.edges.",
    )
    K = array(result, (len(net.edges),))
    require(K.min() > -1e-6, "A coupling cannot be negative. Tell the solver so.")
    return K.clip(0)


def _require_feasible(net: kw.Network, K: Floats, D: float, when: str = "") -> None:
    cert = kw.certify(net.with_coupling(K), D=D)
    require(
        cert.margin > -1e-4,
        f"On a test network the pair {cert.pair} is short of support{when}.",
    )


def support(answer: Any, rng: np.random.Generator) -> None:
    forbid(answer, "certify", "support_matrix")
    for n in (5, 6, 7):
        net = kw.examples.random_diameter_two(n, rng)
        K = net.with_coupling(rng.uniform(0.5, 3, len(net.edges))).coupling_matrix()
        apart = 1 - np.eye(n)
        weaker, stronger = np.minimum(K[:, None], K), np.maximum(K[:, None], K)
        routes = apart * weaker.sum(axis=2)
        strong = apart * (stronger * (weaker > 0)).sum(axis=2)
        got = array(call(answer, K), K.shape)
        require(not got.diagonal().any(), "The diagonal should be zero.")
        require(close(got, got.T), "The pair k, l is also the pair l, k. Fill in both entries.")
        expect(
            got,
            2 * K + routes,
            "Work out one entry by hand, for a triangle with three different couplings.",
            (K + routes, "An edge pulls at both ends. How much should it count?"),
            (2 * K + apart * (K @ K), "A route is not worth the product of its two links."),
            (2 * K + strong, "A neighbour may sit anywhere. Which link can you count on?"),
        )


def by_hand(answer: Any, rng: np.random.Generator) -> None:
    require(isinstance(answer, Mapping), "Give a dictionary, with a coupling for each edge.")
    require(
        all(isinstance(edge, tuple) for edge in answer),
        "Name each edge by a pair of numbers, such as (1, 2), without quotation marks.",
    )
    net = _retuned().with_coupling(answer)
    cert = kw.certify(net, D=np.pi / 2)
    require(
        cert.margin > -_ROUNDING,
        f"The pair {cert.pair} is short of support. Check each of its constraints.",
    )
    total = net.edge_coupling.sum()
    require(
        total < _cheapest(*_constraints(net, np.pi / 2)).sum() + _ROUNDING,
        f"That is feasible, with a total of {total:.4g}, but there is a cheaper design. You may "
        "have to raise one coupling in order to lower another by more.",
    )


def weights(answer: Any, rng: np.random.Generator) -> str:
    require(isinstance(answer, Mapping), 'Give a dictionary, such as {"14": 0.5, "24a": 1}.')
    for name in answer:
        require(name in _NAMES, f"There is no constraint {name!r}. Use the names in the table.")
    y = np.array([number(answer.get(name, 0)) for name in _NAMES])
    require(y.min() >= 0, "A negative weight would turn its inequality round.")
    net = _retuned()
    rows, needs = _constraints(net, np.pi / 2)
    for (i, j), load in zip(net.edges, y @ rows[: len(y)], strict=True):
        require(
            load < 1 + _ROUNDING,
            f"In your sum K{i}{j} has the coefficient {load:.4g}, so the sum may exceed the total.",
        )
    bill = y @ needs[: len(y)]
    require(
        bill > _cheapest(rows, needs).sum() - _ROUNDING,
        f"You have proved that every design costs at least {bill:.4g}, but a stronger bound is "
        "true. Use only constraints that are equalities at the optimum.",
    )
    return "Those weights are a dual certificate: no design is cheaper."


def break_even(answer: Any, rng: np.random.Generator) -> None:
    c, net = number(answer), kw.examples.example2()

    def is_used(cost: float) -> bool:
        plan = kw.design(net, costs={(2, 3): float(np.clip(cost, 0.01, 100))})
        return plan.network.coupling[2, 3] > 1e-6

    require(
        not is_used(c + 0.01),
        "At a slightly higher cost the link is still worth buying. How much support does a unit "
        "of it give the pair 2, 3, and how else could the pair get that much?",
    )
    require(
        is_used(c - 0.01),
        "The design gives the link up at a lower cost than that. Compare the two ways of making "
        "up what the pair 2, 3 lacks.",
    )


def in_units(answer: Any, rng: np.random.Generator) -> None:
    for graph in (nx.diamond_graph(), nx.house_graph()):
        while True:  # Until rounding up is wasteful, which it usually is.
            net, D = _draw(graph, rng)
            rows, needs = _constraints(net, D)
            least = _cheapest(rows, needs, whole=True).sum()
            if np.ceil(_cheapest(rows, needs) - 1e-9).sum() > least + 0.5:
                break
        K = _couplings(call(answer, net, D), net)
        require(close(K, K.round(), atol=1e-4), "Some of your couplings are not whole numbers.")
        _require_feasible(net, K, D, ". Make sure that you use D, and round nothing down")
        require(
            K.sum() < least + 0.5,
            "That is feasible, but there is a cheaper design. Rounding up leaves support to spare, "
            "which another edge could use. Let the solver choose the whole numbers.",
        )


def survivor(answer: Any, rng: np.random.Generator) -> None:
    for graph in (nx.complete_graph(4), nx.wheel_graph(5), nx.complete_graph(5)):
        net, D = _draw(graph, rng)
        K = _couplings(call(answer, net, D), net)
        _require_feasible(net, K, D, ", even with every edge in place")
        kept = 1 - np.eye(len(K))
        for edge, mask in zip(net.edges, kept, strict=True):
            _require_feasible(net, K * mask, D, f" when the edge {edge} is lost")
        rows, needs = _constraints(net, D)
        least = _cheapest(np.vstack([rows * mask for mask in kept]), np.tile(needs, len(K))).sum()
        require(
            K.sum() < least * (1 + 1e-4),
            "That survives every failure, but there is a cheaper design. One programme must "
            "consider all the failures together, with the same unknowns in each.",
        )
