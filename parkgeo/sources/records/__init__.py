"""A city's logs of what drivers do: stays, overstays, payments, citations and counts."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from parkgeo.sources.records.logs import is_log
    from parkgeo.sources.records.read import read_records

__all__ = ["is_log", "read_records"]

# Every plan imports the types in `observed`, and only one with records should wait for DuckDB.
_HOMES = {"is_log": "logs", "read_records": "read"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
