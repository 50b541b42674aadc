"""Checks for Lab 7."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np

import kurawidgets as kw
from kurawidgets.core.checks import Pair
from kurawidgets.course._checking import Hint, array, call, close, expect, forbid, number, require

_OFFERS: dict[Pair, float] = {(2, 6): 3.0, (2, 8): 5.0, (2, 9): 4.0, (2, 12): 1.0}
_POWERS = {
    "Wind": 1.2,
    "Solar": 0.5,
    "Diesel": 0.8,
    "Farm": -0.3,
    "School": -0.2,
    "Harbour": -0.6,
    "Mill": -1.4,
}
_REACTANCES = {
    ("Wind", "Farm"): 0.25,
    ("Farm", "Mill"): 0.2,
    ("Solar", "School"): 0.5,
    ("School", "Mill"): 0.4,
    ("Diesel", "Harbour"): 0.25,
    ("Harbour", "Mill"): 0.1,
}


def _grid(rng: np.random.Generator) -> kw.Network:
    """Draw a triangle of loads, 3 to 5, with one of the generators 0 to 2 hanging from each."""
    edges = [(0, 3), (1, 4), (2, 5), (3, 4), (3, 5), (4, 5)]
    power = np.append(rng.uniform(0.5, 2, 3), -rng.uniform(0.5, 2, 3))
    return kw.Network.from_edges(range(6), edges, power - power.mean(), rng.uniform(5, 30, 6))


def _pair(value: Any, hint: str) -> Pair:
    require(isinstance(value, tuple | list | np.ndarray) and len(value) == 2, hint)
    return value[0], value[1]


def eliminate(answer: Any, rng: np.random.Generator) -> None:
    forbid(answer, "kron_reduce")
    for m in (3, 4, 0):
        net, rest = _grid(rng), np.delete(np.arange(6), m)
        a, reduced = net.coupling_matrix() / 6, kw.grids.kron_reduce(net, rest.tolist())
        got = _pair(call(answer, a, net.omega, m), "Return two things: the weights and the powers.")
        require(
            not array(got[0], (5, 5)).diagonal().any(),
            "The formula is for i ≠ j. No bus has a line to itself, so clear the diagonal.",
        )
        kept, mesh = a[np.ix_(rest, rest)], reduced.coupling_matrix() / 5
        expect(
            got[0],
            mesh,
            "Check the weights. Two lines of weight 1 in series should leave one of weight 1/2.",
            (kept, "That deletes the bus. Its neighbours should become joined to each other."),
            (mesh - kept, "The lines that did not touch bus m are still there."),
        )
        expect(
            got[1],
            reduced.omega,
            "The weights are right. Each neighbour takes a share of the power, by its weight.",
            (net.omega[rest], "The weights are right, but the power of bus m has vanished."),
        )


def headroom(answer: Any, rng: np.random.Generator) -> None:
    for widest in (rng.uniform(1.9, 2.8), rng.uniform(0.4, 1.2)):
        net = kw.grids.kron_reduce(_grid(rng), range(3))
        rho = kw.certify(net).ratio
        right = np.sin(max(widest, np.pi / 2)) / rho
        expect(
            call(answer, net, widest),
            right,
            "Multiplying the powers by s multiplies ρ by s, and the test is sin D ≥ ρ.",
            (np.sin(widest) / rho, "Narrow starts also fit in a wider set. Which D asks least?"),
            (1 / rho, "At that factor only D = π/2 is invariant. Does it hold a wider start?"),
            (1 / right, "That is upside down. A smaller ρ should leave more room."),
            (right - 1, "Give the factor itself, and not the increase."),
        )


def best_line(answer: Any, rng: np.random.Generator) -> None:
    for _ in range(3):
        net, keep = _grid(rng), [0, 1, 2]
        ratios = {}
        for line, K in net.coupling.items():
            stronger = net.with_coupling({**net.coupling, line: 2 * K})
            ratios[line] = kw.certify(kw.grids.kron_reduce(stronger, keep)).ratio
        chosen = tuple(sorted(array(call(answer, net, keep), (2,))))
        require(chosen in ratios, "Return one of net.edges: a line of the full network.")
        if close(ratios[chosen], min(ratios.values())):
            continue
        require(
            ratios[chosen] < max(ratios.values()),
            "On one of the test grids you chose the worst line. A small ρ is good.",
        )
        raise Hint(
            "Another line does better. Double one line at a time, always starting from net, "
            "and certify the network after it has been reduced to keep."
        )


@cache
def _seven(growth: float = 1.0) -> tuple[kw.Network, float]:
    """Give the reduced 57-bus grid, and the least cost of its upgrade."""
    net = kw.grids.ieee(57, reduced=True)
    net = net.with_omega(growth * net.omega)
    return net, kw.design(net, costs=0, caps=net.coupling, candidates=_OFFERS).cost


def upgrade(answer: Any, rng: np.random.Generator) -> None:
    require(isinstance(answer, Mapping), "Give a dictionary such as {(2, 6): 1.5, (2, 8): 0.5}.")
    net, least = _seven()
    graph, cost = nx.Graph(), 0.0
    graph.add_nodes_from(net.nodes)
    graph.add_weighted_edges_from((*edge, K) for edge, K in net.coupling.items())
    for link, value in answer.items():
        k, l = _pair(link, "Each key should be a pair of buses, such as (2, 6).")
        price, K = _OFFERS.get((k, l), _OFFERS.get((l, k))), number(value)
        if price is None:
            raise Hint(f"The link {link} is not on offer. List only the new links.")
        # The allowance lets couplings that were rounded to a few decimals pass.
        graph.add_edge(k, l, weight=1.0005 * K)
        cost += price * K
    found = kw.certify(kw.Network(graph, net.omega, "weight"), D=np.pi / 2)
    require(
        found.invariant,
        f"With these links the pair {found.pair} still fails. Did your design rely on "
        "strengthening an existing edge?",
    )
    require(
        cost <= 1.001 * least,
        f"That passes the test at a cost of {cost:.4g}, but there is a cheaper way. Are the new "
        "links priced as in offers, and the existing edges free?",
    )


def growth_cost(answer: Any, rng: np.random.Generator) -> None:
    net, least = _seven()
    slope = (_seven(1.001)[1] - least) / 0.001
    expect(
        answer,
        slope,
        "Each need is proportional to s. Add up price times need over the pairs.",
        (least, "The cost does not grow in proportion to s, because the existing edges stay put."),
        (slope / net.n, "A need has the factor n."),
        (slope / 100, "That is the cost of 1% of growth. Give the derivative with respect to s."),
        (slope / 1000, "Divide the change in cost by the change in s."),
        rtol=0.01,
    )


def island(answer: Any, rng: np.random.Generator) -> None:
    require(isinstance(answer, kw.Network), "The answer should be a kw.Network, made from raw.")
    require(
        set(answer.nodes) == set(_POWERS)
        and set(map(frozenset, answer.edges)) == set(map(frozenset, _REACTANCES))
        and close(answer.omega, [_POWERS[bus] for bus in answer.nodes]),
        "Keep the island's buses, lines and powers, and change only the couplings.",
    )
    x, n = np.array(list(_REACTANCES.values())), len(_POWERS)
    inverse = "A line with a larger reactance is weaker. What is its weight?"
    expect(
        [answer.coupling[line] for line in _REACTANCES],
        n / x,
        "Go from reactance to weight, and from weight to coupling, as the chapter does.",
        (1 / x, "Those are the weights. The model puts 1/n before the couplings: undo it."),
        (1 / (n * x), "The model divides by n already. The coupling has to cancel that."),
        (x, inverse),
        (n * x, inverse),
    )


def _far_pair(lines: Iterable[Pair]) -> Pair | None:
    near: dict[Any, set[Any]] = {bus: {bus} for bus in _POWERS}
    for k, l in [*_REACTANCES, *lines]:
        near[k].add(l)
        near[l].add(k)
    return next(((k, l) for k, l in combinations(near, 2) if not near[k] & near[l]), None)


def new_lines(answer: Any, rng: np.random.Generator) -> None:
    form = 'Give a list of pairs of names, such as [("Wind", "School")].'
    require(isinstance(answer, list | tuple | set), form)
    lines = [_pair(line, form) for line in answer]
    for bus in (bus for line in lines for bus in line):
        require(isinstance(bus, str) and bus in _POWERS, f"The island has no bus {bus!r}. {form}")
    far = _far_pair(lines)
    require(far is None, f"The pair {far} is still more than two steps apart.")
    pairs = list(combinations(_POWERS, 2))
    require(
        all(_far_pair(trial) for size in range(len(lines)) for trial in combinations(pairs, size)),
        "Every pair is within two steps, but it can be done with fewer new lines.",
    )
