"""Synchronization of Kuramoto oscillators: simulate it, certify it, design for it, and see it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import examples, grids
from .core.basin import Basin, estimate_basin
from .core.bound import UniformBound, uniform_bound
from .core.certificate import Certificate, certify
from .core.comparison import Comparison, Condition, compare
from .core.design import Design, design
from .core.equilibrium import Equilibrium, Threshold, equilibrium, estimate_threshold
from .core.errors import InfeasibleError, InputError, SolverError
from .core.invariance import Proposition1Check, check_proposition1, spread_rate
from .core.network import Network
from .core.programme import compact_programme, printed_programme
from .core.simulation import Trajectory, simulate
from .files import read_network

if TYPE_CHECKING:
    from . import course, experiments, plots, widgets
    from .widgets import Explorer, GraphEditor

__version__ = "0.1.0"

__all__ = [
    "Basin",
    "Certificate",
    "Comparison",
    "Condition",
    "Design",
    "Equilibrium",
    "Explorer",
    "GraphEditor",
    "InfeasibleError",
    "InputError",
    "Network",
    "Proposition1Check",
    "SolverError",
    "Threshold",
    "Trajectory",
    "UniformBound",
    "certify",
    "check_proposition1",
    "compact_programme",
    "compare",
    "course",
    "design",
    "equilibrium",
    "estimate_basin",
    "estimate_threshold",
    "examples",
    "experiments",
    "grids",
    "plots",
    "printed_programme",
    "read_network",
    "simulate",
    "spread_rate",
    "uniform_bound",
    "widgets",
]

# These load on first use, so that a script which only computes never imports a UI library.
_LAZY_MODULES = {"course", "experiments", "plots", "widgets"}
_WIDGETS = {"Explorer", "GraphEditor"}


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return import_module(f".{name}", __name__)
    if name in _WIDGETS:
        return getattr(import_module(".widgets", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
