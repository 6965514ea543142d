"""Choose which river barriers to fix so that migratory fish gain the most habitat.

The names in `__all__` are the public interface. Everything in a submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fpbrp.util.errors import InputError

if TYPE_CHECKING:
    from fpbrp.api import Evaluation, Inventory, Plan, ask, evaluate, read_inventory, solve

__version__ = "0.2.0"
__all__ = [
    "Evaluation",
    "InputError",
    "Inventory",
    "Plan",
    "ask",
    "evaluate",
    "read_inventory",
    "solve",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a workflow job imports only what it needs.
    if name in __all__:
        return getattr(import_module("fpbrp.api"), name)
    raise AttributeError(f"module 'fpbrp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
