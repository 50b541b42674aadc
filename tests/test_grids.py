import sys

import networkx as nx
import numpy as np
import pytest

import kurawidgets as kw


def linear_angles(net):
    K = net.coupling_matrix() / net.n
    angles = np.linalg.pinv(np.diag(K.sum(axis=1)) - K) @ net.omega
    return dict(zip(net.nodes, angles, strict=True))


@pytest.mark.parametrize(
    ("buses", "diameter", "generators"), [(9, 4, 3), (14, 5, 5), (30, 6, 6), (39, 10, 10)]
)
def test_the_cases_reduce_to_complete_graphs_with_the_same_linear_angles(
    buses, diameter, generators
):
    full, small = kw.grids.ieee(buses), kw.grids.ieee(buses, reduced=True)
    assert nx.diameter(full.to_networkx()) == diameter
    assert (small.n, len(small.edges)) == (generators, generators * (generators - 1) / 2)
    assert small.omega.sum() == pytest.approx(0, abs=1e-12)
    before, after = linear_angles(full), linear_angles(small)
    assert np.ptp([before[node] - after[node] for node in small.nodes]) < 1e-10


def test_a_reduction_is_not_always_complete():
    small = kw.grids.ieee(118, reduced=True)
    assert nx.diameter(small.to_networkx()) > 2


def test_a_generator_behind_one_line_sends_its_power_through_that_reactance():
    from pypower.case9 import case9

    case, grid = case9(), kw.grids.ieee(9)
    reactance = next(row[3] for row in case["branch"] if {*row[:2]} == {2, 8})
    phases = kw.equilibrium(grid).phases
    flow = np.sin(phases[grid.index(2)] - phases[grid.index(8)]) / reactance
    assert flow * case["baseMVA"] == pytest.approx(case["gen"][1, 1])


def test_a_star_becomes_a_triangle():
    weights = {(0, 1): 1.0, (0, 2): 2.0, (0, 3): 3.0}
    star = kw.Network(nx.star_graph(3), [-1, 7, 7, 7], {e: 4 * a for e, a in weights.items()})
    triangle = kw.grids.kron_reduce(star, [3, 1, 2])
    for i, j in triangle.edges:
        assert triangle.coupling[i, j] / 3 == pytest.approx(i * j / 6)
    assert triangle.omega == pytest.approx([4, 6, 5])
    assert kw.grids.kron_reduce(star, star.nodes) == star


@pytest.mark.parametrize(
    ("keep", "words"),
    [([], "at least one"), ([0, 0], "twice"), ([7], "not a node"), ([0], "no path"), (2, "list")],
)
def test_a_bad_choice_of_nodes_is_named(keep, words):
    with pytest.raises(kw.InputError, match=words):
        kw.grids.kron_reduce(kw.Network(nx.Graph([(0, 1), (2, 3)]), [0, 1, 2, 3]), keep)


def test_a_missing_case_or_package_is_named(monkeypatch):
    with pytest.raises(kw.InputError, match="one of"):
        kw.grids.ieee(15)
    monkeypatch.setitem(sys.modules, "pypower.case9", None)
    with pytest.raises(ModuleNotFoundError, match="pip install pypower"):
        kw.grids.ieee(9)
