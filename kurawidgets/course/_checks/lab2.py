"""Checks for Lab 2."""

from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import brentq

import kurawidgets as kw
from kurawidgets.course._checking import array, call, expect, forbid, number, require

_LAP = 2 * np.pi


def _network(rng: np.random.Generator, n: int) -> kw.Network:
    net = kw.Network(nx.wheel_graph(n), rng.uniform(1, 4, n))
    return net.with_coupling(rng.uniform(0.5, 2, len(net.edges)))


def energy(answer: Any, rng: np.random.Generator) -> None:
    forbid(answer, "simulate")
    for n in (4, 5, 7):
        net, phases = _network(rng, n), rng.uniform(-8, 8, n)
        work = (net.omega - net.omega.mean()) @ phases
        springs = np.triu(net.coupling_matrix() * np.cos(phases - phases[:, None])).sum() / n
        expect(
            call(answer, net, phases),
            -work - springs,
            "Work out the two sums separately, and leave the phases unwrapped.",
            (-work - 2 * springs, "Each edge is counted twice. The sum is over i < j."),
            (-work - n * springs, "The sum of the cosines is divided by n."),
            (-net.omega @ phases - springs, "Use the deviations of the frequencies from the mean."),
            (work + springs, "Both sums enter with a minus sign."),
            (work - springs, "Check the sign of the first sum."),
            (springs - work, "Check the sign of the second sum."),
        )


def lost(answer: Any, rng: np.random.Generator) -> None:
    for n in (4, 6):
        run = kw.simulate(_network(rng, n), rng.uniform(-3, 3, n), t_end=5, samples=4000)
        right = run.potential[0] - run.potential[-1]
        expect(
            call(answer, run.t, run.frequencies),
            right,
            "At each time, add up the squares of the frequencies. Then integrate over time.",
            (-right, "The energy falls, so the amount lost is positive."),
            (right / run.t[1], "Weight each sample by the time between samples."),
            (right / n, "Add the squares over the oscillators, and do not average them."),
            rtol=0.01,
        )


def winding(answer: Any, rng: np.random.Generator) -> None:
    # Many trials, so that an answer which depends on rounding fails in practice as in marking.
    for n, twists in ((9, 1), (12, -2), (7, 0), (15, 3), (3, 1)) * 20:
        even = _LAP * twists * np.arange(n) / n
        phases = even + rng.uniform(-0.4, 0.4, n) + _LAP * rng.integers(-2, 3, n)
        steps = np.angle(np.exp(1j * np.diff(phases)))
        cut = "If you use int, note that int(0.9999999) is 0. Use round."
        expect(
            call(answer, phases),
            twists,
            "Bring each step into the range from −π to π, add the steps, and count the laps.",
            (0, f"Plain differences round a ring add up to 0. Take steps the shorter way. {cut}"),
            (twists - np.sign(twists), f"You are one lap short. {cut}"),
            (steps.sum() / _LAP, "Include the step from the last oscillator back to the first."),
            (-twists, "Anticlockwise counts as positive: a step is the next phase less this one."),
            (_LAP * twists, "That is in radians. Count whole laps."),
        )


def bunched(answer: Any, rng: np.random.Generator) -> None:
    ring = kw.Network(nx.cycle_graph(12), np.zeros(12), 12)
    first, last = kw.simulate(ring, array(answer, (12,)), t_end=200, samples=2).order_parameter
    require(
        first >= 0.6,
        f"Your start is too scattered, with r = {first:.3f}. Leave most oscillators at one point.",
    )
    require(
        last < 0.01,
        f"The ring ends with r = {last:.2f}. It must start wound round the circle, in steps that "
        "are well short of π, so that it does not snap back.",
    )


def depth(answer: Any, rng: np.random.Generator) -> None:
    for epsilon in (0.1, *rng.uniform(0.2, 1.8, 2)):
        a = 1 - epsilon / 2
        right = 2 * np.sqrt(1 - a**2) - 2 * a * np.arccos(a)
        expect(
            call(answer, epsilon),
            right,
            "With φ₁ = 0, the point (x, y) has the phases (0, −x, −y). Use your energy there.",
            (2 * right, "That is the hilltop. At a saddle, only one lead has changed."),
            (right + _LAP * a, "That pass is on the uphill side. There is a lower one."),
            (-right, "Subtract the other way round: the pass is above the hollow."),
            rtol=1e-4,
        )


def _catching(a: float, offset: float) -> float:
    """The coupling at which the start (0, offset, −offset) is on the edge of the failing band."""
    cot = 1 / np.tan(offset)

    def margin(b: float) -> float:
        return float((2 * b**2 - 1) / np.sqrt(1 - b**2) - b * (3 * cot + cot**3))

    # The coupling K turns the example's a into 3a/K, and changes the unit of time.
    return float(3 * a / brentq(margin, 0.5, 1 - 1e-9))


def catch(answer: Any, rng: np.random.Generator) -> None:
    epsilon, offset, low, high = rng.uniform(0.05, 0.15), rng.uniform(1.15, 1.4), 3.0, 4.2
    a = 1 - epsilon / 2
    start = np.array([0, offset, -offset])
    ends = "You have reached an end of the interval. If the middle locks, which half do you keep?"
    expect(
        call(answer, kw.examples.example1(epsilon), start, low, high),
        _catching(a, offset),
        "Use the network and the phases that are passed in, and keep halving until the interval "
        "is shorter than 0.01.",
        (3 * a, "That is where an equilibrium first exists. This start needs more."),
        (low, ends),
        (high, ends),
        atol=0.012,
    )


def laps(answer: Any, rng: np.random.Generator) -> None:
    star, delta = kw.examples.example1(), rng.uniform(0.015, 0.025)
    got = number(call(answer, delta))
    uneven = star.with_omega(star.omega + np.array([0, delta, -delta]))
    centre, leaf, _ = kw.simulate(uneven, t_end=500, samples=2, tolerance=1e-7).phases[-1]
    right = round((centre - leaf) / _LAP)
    require(got >= 0, "The centre is the faster. Subtract the leaf's phase from the centre's.")
    require(
        got >= right,
        "Too few. Is your run long enough for .synchronized to be True? "
        "And count the laps of the difference φ₁ − φ₂, not of one phase.",
    )
    require(got == right, "Too many. Divide the final φ₁ − φ₂ by 2π, and round it.")
