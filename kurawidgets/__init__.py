"""Synchronization of Kuramoto oscillators: simulate it, certify it, design for it, and see it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import examples
from .core.bound import UniformBound, uniform_bound
from .core.certificate import Certificate, certify
from .core.errors import InfeasibleError, InputError, SolverError
from .core.network import Network

if TYPE_CHECKING:
    from . import plots
    from .widgets import Explorer

__version__ = "0.1.0"

__all__ = [
    "Certificate",
    "Explorer",
    "InfeasibleError",
    "InputError",
    "Network",
    "SolverError",
    "UniformBound",
    "certify",
    "examples",
    "plots",
    "uniform_bound",
]

# These load on first use, so that a script which only computes never imports a UI library.
_LAZY_MODULES = {"plots"}
_LAZY_NAMES = {
    "Explorer": "widgets",
    "simulate": "core.simulation",
    "Trajectory": "core.simulation",
    "spread_rate": "core.invariance",
    "check_proposition1": "core.invariance",
    "Proposition1Check": "core.invariance",
    "design": "core.design",
    "Design": "core.design",
    "printed_programme": "core.programme",
    "compact_programme": "core.programme",
}


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return import_module(f".{name}", __name__)
    if name in _LAZY_NAMES:
        return getattr(import_module(f".{_LAZY_NAMES[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
