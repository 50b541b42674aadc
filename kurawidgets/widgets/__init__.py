"""Live figures: each works from a kernel in a notebook, and with none on a built page."""

from .admitted_starts import AdmittedStarts
from .basin_map import BasinMap
from .common_neighbour import CommonNeighbour
from .design_game import DesignGame
from .editor import GraphEditor
from .explorer import Explorer
from .invariant_set import InvariantSet
from .pair_demands import PairDemands
from .phase_circle import PhaseCircle
from .threshold_gap import ThresholdGap
from .two_oscillators import TwoOscillators

__all__ = [
    "AdmittedStarts",
    "BasinMap",
    "CommonNeighbour",
    "DesignGame",
    "Explorer",
    "GraphEditor",
    "InvariantSet",
    "PairDemands",
    "PhaseCircle",
    "ThresholdGap",
    "TwoOscillators",
]
