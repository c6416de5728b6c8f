"""Check a plan by simulation, and against recorded violations."""

from dataclasses import replace
from pathlib import Path
from typing import Unpack

from parkgeo.analysis.replay import replay
from parkgeo.analysis.simulation import MOST_DAYS, days_for, simulate_timetable
from parkgeo.errors import InputError
from parkgeo.pipeline.findings import Simulation
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.pipeline.today.evidence import sites_of
from parkgeo.progress import step
from parkgeo.settings.keywords import SimulationKeywords
from parkgeo.sources.stored_plan import StoredPlan, read_located, read_plans, visits_in_shift

_SPACE_DAYS = 1_000_000


def simulate(
    plan: Plan | str | Path,
    *,
    days: int | None = None,
    seed: int = 0,
    **values: Unpack[SimulationKeywords],
) -> Simulation:
    """Simulate a plan, or the folder of one. Without `days`, a small plan gets more of them.

    With `records`, and any settings that say how to read them, also replay their violations. Of a
    week, the busiest shift is simulated, and all are replayed.
    """
    if days is not None and not 2 <= days <= MOST_DAYS:
        raise InputError(f"--days cannot be {days}: it should be from 2 to {MOST_DAYS:,}.")
    if seed < 0:
        raise InputError(f"--seed cannot be {seed}: it should be 0 or more.")
    plans = _as_stored(plan) if isinstance(plan, Plan) else read_plans(Path(plan))
    stored = max(plans, key=lambda shift: len(shift.visits))
    days = days or days_for(stored.blocks, _SPACE_DAYS)
    step(10, f"Simulating {days:,} days")
    simulation = simulate_timetable(stored, days, seed)
    if not (settings := stored.settings.changed(**{"records": None} | values)).records:
        return simulation

    from parkgeo.network.records import read_records  # Only records pay for loading its library.

    step(60, "Replaying the records")
    if not (isinstance(plan, Plan) or values.get("meters")):
        # A log may name meters by any column of their file, or of the copy that the plan keeps.
        settings = settings.changed(meters=EarlierPlan.read(plan).given.get("meters"))
    layers = (plan.blocks, plan.meters) if isinstance(plan, Plan) else read_located(Path(plan))
    return replace(simulation, replay=replay(plans, read_records(settings, sites_of(*layers))))


def _as_stored(plan: Plan) -> list[StoredPlan]:
    shifts = plan.week.shifts if plan.week else ()
    return [
        StoredPlan(
            f"{plan.name}, shift {s.name}",
            s.plan.settings,
            s.plan.blocks,
            visits_in_shift(plan.visits, s.days, s.hours, s.name),
            s.days,
        )
        for s in shifts
    ] or [StoredPlan(plan.name, plan.settings, plan.blocks, plan.visits)]
