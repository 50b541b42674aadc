"""Synchronization of Kuramoto oscillators: simulate it, certify it, design for it, and see it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import examples
from .core.bound import UniformBound, uniform_bound
from .core.certificate import Certificate, certify
from .core.design import Design, design
from .core.errors import InfeasibleError, InputError, SolverError
from .core.invariance import Proposition1Check, check_proposition1, spread_rate
from .core.network import Network
from .core.programme import compact_programme, printed_programme
from .core.simulation import Trajectory, simulate

if TYPE_CHECKING:
    from . import plots
    from .widgets import Explorer

__version__ = "0.1.0"

__all__ = [
    "Certificate",
    "Design",
    "Explorer",
    "InfeasibleError",
    "InputError",
    "Network",
    "Proposition1Check",
    "SolverError",
    "Trajectory",
    "UniformBound",
    "certify",
    "check_proposition1",
    "compact_programme",
    "design",
    "examples",
    "plots",
    "printed_programme",
    "simulate",
    "spread_rate",
    "uniform_bound",
]

# These load on first use, so that a script which only computes never imports a UI library.
_LAZY_MODULES = {"plots"}
_WIDGETS = {"Explorer"}


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return import_module(f".{name}", __name__)
    if name in _WIDGETS:
        return getattr(import_module(".widgets", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
