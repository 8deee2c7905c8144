"""Exact, certified Fisher market equilibria."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from marketcert import shadowing as _shadowing

_shadowing.refuse_shadowed_packages()

if TYPE_CHECKING:
    from marketcert.equilibrium import Equilibrium
    from marketcert.market import Market
    from marketcert.solving import solve
    from verify.errors import InputError, LimitError

__version__ = "0.1.0"
__all__ = ["Equilibrium", "InputError", "LimitError", "Market", "solve"]

# Names are imported on first use, so that `marketcert --help` loads neither numpy nor FLINT.
_HOMES = {
    "Equilibrium": "marketcert.equilibrium",
    "InputError": "verify.errors",
    "LimitError": "verify.errors",
    "Market": "marketcert.market",
    "solve": "marketcert.solving",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'marketcert' has no attribute {name!r}")
        globals()[name] = found = getattr(_import_module(_HOMES[name]), name)
        return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
