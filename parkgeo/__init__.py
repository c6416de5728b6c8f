"""Plan parking enforcement patrols on real streets. docs/python.md describes this API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from parkgeo.errors import InfeasibleError, InputError, ParkgeoError, ServiceError
from parkgeo.version import __version__

if TYPE_CHECKING:
    from parkgeo.estimating import estimate
    from parkgeo.outputs.folder import write_plan
    from parkgeo.planning import plan
    from parkgeo.result import Plan
    from parkgeo.settings import Settings
    from parkgeo.simulating import simulate
    from parkgeo.stages.estimate import Estimate
    from parkgeo.sweeping import sweep

__all__ = [
    "Estimate",
    "InfeasibleError",
    "InputError",
    "ParkgeoError",
    "Plan",
    "ServiceError",
    "Settings",
    "__version__",
    "estimate",
    "plan",
    "simulate",
    "sweep",
    "write_plan",
]

# Imported on first use, so that `parkgeo --help` does not wait for the GIS libraries.
_HOMES = {
    "Estimate": "parkgeo.stages.estimate",
    "Plan": "parkgeo.result",
    "Settings": "parkgeo.settings",
    "estimate": "parkgeo.estimating",
    "plan": "parkgeo.planning",
    "simulate": "parkgeo.simulating",
    "sweep": "parkgeo.sweeping",
    "write_plan": "parkgeo.outputs.folder",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'parkgeo' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
