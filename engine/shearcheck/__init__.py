"""Check wood shear walls, diaphragms and portal frames against editions of SDPWS and the IBC.

The names here are the whole public interface. Each is imported on first use, to keep start-up light.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from shearcheck.version import VERSION

if TYPE_CHECKING:
    from shearcheck.api import check, compare, load, render
    from shearcheck.comparison.compare import Comparison
    from shearcheck.errors import InputError
    from shearcheck.model.project import Project
    from shearcheck.result import Check, ElementResult, Result
    from shearcheck.verification import Verification, verify

__version__ = VERSION
__all__ = [
    "Check",
    "Comparison",
    "ElementResult",
    "InputError",
    "Project",
    "Result",
    "Verification",
    "check",
    "compare",
    "load",
    "render",
    "verify",
]
_HOMES = {
    "api": ("check", "compare", "load", "render"),
    "comparison.compare": ("Comparison",),
    "errors": ("InputError",),
    "model.project": ("Project",),
    "result": ("Check", "ElementResult", "Result"),
    "verification": ("Verification", "verify"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
