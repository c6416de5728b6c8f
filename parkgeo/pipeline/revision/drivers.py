"""Keep a stored plan's fitted drivers, who then answer a new fine, price or staff as they are."""

from dataclasses import replace

import numpy as np
import pandas as pd

from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.today.evidence import Evidence
from parkgeo.settings import Settings
from parkgeo.units import Floats

_OF_TODAY = (
    *("records", "demand", "present_officers", "present_staff", "present_tickets"),
    *(
        "present_violation",
        "present_frequency",
        "meter_time",
        "ticket_share",
        "exempt_share",
        "week",
    ),
)


def with_stored_drivers(evidence: Evidence, demand: Demand, settings: Settings) -> Evidence:
    """`demand` is the first answer to the `evidence`. New books or records describe a new today."""
    earlier, today = demand.place.earlier, demand.today
    if not (earlier and today and "violation_today" in earlier.blocks):
        return evidence
    before = Settings(**{n: v for n, v in earlier.given.items() if n in _OF_TODAY})
    if any(_stated(before, name) != _stated(settings, name) for name in _OF_TODAY):
        return evidence
    stored = earlier.blocks.drop_duplicates("block_id").set_index("block_id")
    stored, changes = stored.reindex(demand.place.blocks["block_id"]), dict[str, Floats]()
    for name in ("fine", "price"):
        if f"present_{name}" not in today.values:
            was = stored.get(f"{name}_today", stored[name]).to_numpy(float)
            ratio = pd.Series(was / demand.governing[name].to_numpy()).fillna(1).round(9)
            changes |= {name: ratio.to_numpy()} if not np.allclose(ratio, 1) else {}
    fit = replace(evidence.fit, **earlier.summary.get("today", {}).get("fit", {}))
    return replace(evidence, fit=fit, share_of_proposal=changes)


def _stated(settings: Settings, name: str) -> object:
    """Files are the same where their names are, as a plan may have moved with its inputs."""
    value = getattr(settings, name) if settings.given(name) else None
    paths = value if isinstance(value, tuple) else (value,)
    return [getattr(own, "name", own) for own in paths if own]
