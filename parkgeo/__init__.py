"""Plan parking enforcement patrols on real streets. docs/python.md describes this API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from parkgeo import moved
from parkgeo.errors import InfeasibleError, InputError, ParkgeoError, ServiceError
from parkgeo.version import __version__

if TYPE_CHECKING:
    from parkgeo.analysis.estimate import Estimate
    from parkgeo.api.calibrate import calibrate
    from parkgeo.api.compare import compare
    from parkgeo.api.count import count_sheet
    from parkgeo.api.cover import cover
    from parkgeo.api.estimate import estimate
    from parkgeo.api.evaluate import evaluate
    from parkgeo.api.plan import plan
    from parkgeo.api.simulate import simulate
    from parkgeo.api.sweep import sweep
    from parkgeo.outputs.plan_folder import write_plan
    from parkgeo.pipeline.plan import Plan
    from parkgeo.pipeline.today.calibration import Calibration
    from parkgeo.settings import Settings

__all__ = [
    "Calibration",
    "Estimate",
    "InfeasibleError",
    "InputError",
    "ParkgeoError",
    "Plan",
    "ServiceError",
    "Settings",
    "__version__",
    "calibrate",
    "compare",
    "count_sheet",
    "cover",
    "estimate",
    "evaluate",
    "plan",
    "simulate",
    "sweep",
    "write_plan",
]

# Imported on first use, so that `parkgeo --help` does not wait for the GIS libraries.
_HOMES = {
    "Calibration": "parkgeo.pipeline.today.calibration",
    "Estimate": "parkgeo.analysis.estimate",
    "Plan": "parkgeo.pipeline.plan",
    "Settings": "parkgeo.settings",
    "calibrate": "parkgeo.api.calibrate",
    "compare": "parkgeo.api.compare",
    "count_sheet": "parkgeo.api.count",
    "cover": "parkgeo.api.cover",
    "estimate": "parkgeo.api.estimate",
    "evaluate": "parkgeo.api.evaluate",
    "plan": "parkgeo.api.plan",
    "simulate": "parkgeo.api.simulate",
    "sweep": "parkgeo.api.sweep",
    "write_plan": "parkgeo.outputs.plan_folder",
}
moved.install()


def __dir__() -> list[str]:
    """A notebook completes names from this, before any has been imported."""
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # A type checker that saw this would accept any misspelled name.

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'parkgeo' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
