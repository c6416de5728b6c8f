"""Zones and the cost of a policy, with no routing."""

import logging
from pathlib import Path
from typing import Unpack

from parkgeo.analysis.estimate import Estimate, Form, estimate_demand
from parkgeo.errors import InputError
from parkgeo.outputs.estimate.files import write_estimate
from parkgeo.pipeline.assessment import find_demand
from parkgeo.progress import step
from parkgeo.settings import Settings, flag
from parkgeo.settings.keywords import Keywords
from parkgeo.staging import require_writable

_log = logging.getLogger(__name__)


def estimate(
    settings: Settings | None = None,
    *,
    out: str | Path | None = None,
    form: Form = "street",
    routes: bool = False,
    **values: Unpack[Keywords],
) -> Estimate:
    """Estimate the cost of patrols, and write the layers and figures into `out` if it is given.

    Settings are passed as to `parkgeo.plan`. With `routes`, also build routes from the answer.
    """
    if form not in ("street", "thesis"):
        raise InputError(f'--form cannot be "{form}": it should be street or thesis.')
    settings = (settings or Settings()).changed(**values)
    require_writable(out, "estimate", settings.input_files)
    demand = find_demand(settings)
    warn_of_unused(demand.settings)
    step(25, f"Dividing {demand.problem.block_count:,} blocks into zones")
    result = estimate_demand(demand, form=form, routes=routes)
    if out is not None:
        write_estimate(result, out)
    return result


def warn_of_unused(settings: Settings) -> None:
    """A settings file that was written for a plan may ask for more than is priced here."""
    of_plans = ("officers", "net_cost", "mixed_rounds", "week")
    unused = [name for name in of_plans if settings.given(name) and getattr(settings, name)]
    for name in unused + ["patrol"] * (settings.patrol != "routes"):
        _log.warning(
            "%s applies to whole plans only. These figures are for plain routes that meet the "
            "violation limit at least cost.",
            flag(name),
        )
