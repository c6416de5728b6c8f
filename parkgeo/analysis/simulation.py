"""Check a plan: simulate its timetable, and set the result beside the model's prediction."""

from dataclasses import fields, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from parkgeo.errors import InputError
from parkgeo.model.cars import Habits, Kerbs, Tally, simulate_days
from parkgeo.model.drivers import Drivers
from parkgeo.model.real_drivers import DOUBT, RealDrivers
from parkgeo.pipeline.findings import Measured, Simulation
from parkgeo.pipeline.response.fitting import drivers_of
from parkgeo.sources.stored_plan import StoredPlan
from parkgeo.units import Floats

_FEWEST_DAYS, MOST_DAYS = 10, 5000


def days_for(blocks: pd.DataFrame, space_days: int) -> int:
    return int(np.clip(space_days // max(blocks["spaces"].sum(), 1), _FEWEST_DAYS, MOST_DAYS))


def simulate_timetable(plan: StoredPlan, days: int, seed: int) -> Simulation:
    blocks = plan.blocks[plan.blocks["patrol_to_h"] > plan.blocks["patrol_from_h"]]
    if blocks.empty:
        raise InputError(
            "No block is paid on this plan's first day. Plan again with another --day."
        )
    position = pd.Series(np.arange(len(blocks)), index=blocks["block_id"])
    if not position.index.is_unique:
        raise InputError("Two blocks of this plan share a block_id. Plan again from those blocks.")
    visits = plan.visits[(plan.visits["day"] == 1) & plan.visits["block_id"].isin(position.index)]
    visit_block = position[visits["block_id"]].to_numpy()
    drivers, visit_time = drivers_of(blocks, plan.settings), visits["time_h"].to_numpy()
    kerbs = _kerbs(blocks, drivers)
    tally = simulate_days(kerbs, visit_block, visit_time, days, seed)

    space_hours = kerbs.spaces * (kerbs.closes - kerbs.opens)
    predicted = _predictions(drivers, kerbs.frequency, space_hours)
    # A shift holds a whole number of visits, so tickets go by those and not by its hours.
    predicted["tickets"] = kerbs.spaces * drivers.tickets_in_day(
        kerbs.frequency, visit_block, visit_time, kerbs.closes - kerbs.opens
    )
    predicted["fine_revenue"] = predicted["tickets"] * drivers.fine
    written = tally.tickets
    if isinstance(drivers, RealDrivers) and drivers.ticket_share < 1:
        rng = np.random.default_rng(seed)
        written = rng.binomial(written.astype(int), drivers.ticket_share).astype(float)
    simulated = {
        "violation_share": tally.expired_hours,
        "per_stay_violation": _per_stay_hours(tally),
        "tickets": written,
        "fine_revenue": written * kerbs.fine,
        "meter_revenue": tally.payments,
    }
    scale = dict.fromkeys(("violation_share", "per_stay_violation"), space_hours.sum())
    totals = pd.DataFrame({name: by_day.mean(axis=0) for name, by_day in simulated.items()}).assign(
        space_hours=space_hours,
        repeats=(tally.tickets - tally.ticketed_stays).mean(axis=0),
        spaces=kerbs.spaces,
    )
    measured: dict[str, Any] = {
        name: _measured(predicted[name].sum(), by_day.sum(axis=1), scale.get(name, 1))
        for name, by_day in simulated.items()
    }
    measured |= {"per_stay_violation": None} if kerbs.habits else {}
    return Simulation(
        name=plan.name,
        settings=plan.settings,
        days=days,
        seed=seed,
        cars=int(tally.stays.sum()),
        **measured,
        repeat_ticket_share=float(_repeat_share(totals.sum())),
        by_frequency=_by_frequency(totals.assign(predicted=predicted["violation_share"]), kerbs),
    )


def _kerbs(blocks: pd.DataFrame, drivers: Drivers) -> Kerbs:
    columns = blocks.rename(columns={"patrol_from_h": "opens", "patrol_to_h": "closes"})
    numbers = {f.name: columns[f.name].to_numpy(float) for f in fields(Kerbs) if f.name in columns}
    numbers["arrival_rate"] = drivers.arrival_rate  # Exempt cars are left out of it.
    habits = None
    if isinstance(drivers, RealDrivers):
        own = {f.name: getattr(drivers, f.name, DOUBT) for f in fields(Habits)}
        habits = Habits(**own)  # type: ignore[arg-type]
    return Kerbs(
        **(numbers | {"spaces": np.ceil(numbers["spaces"]).astype(int)}),
        distribution=drivers.distribution,
        one_ticket_a_stay=drivers.ticketing == "once",
        habits=habits,
    )


def _predictions(drivers: Drivers, frequency: Floats, space_hours: Floats) -> dict[str, Floats]:
    by_time, by_stay = (replace(drivers, measure=name) for name in ("time-share", "per-stay"))
    return {
        "violation_share": space_hours * by_time.violation(frequency),
        "per_stay_violation": space_hours * by_stay.violation(frequency),
        "meter_revenue": space_hours * drivers.meter_revenue_per_hour(frequency),
    }


def _per_stay_hours(tally: Tally) -> Floats:
    """Each stay's unpaid fraction, applied to its block's average stay as the thesis does."""
    average_stay = tally.occupied_hours.sum(axis=0) / np.maximum(tally.stays.sum(axis=0), 1)
    return tally.expired_fractions * average_stay


def _measured(predicted: float, by_day: Floats, scale: float) -> Measured:
    mean, error = by_day.mean(), by_day.std(ddof=1) / len(by_day) ** 0.5
    margin = special.stdtrit(len(by_day) - 1, 0.975) * error
    figures = predicted, mean, max(mean - margin, 0), mean + margin
    return Measured(*(float(figure / scale) for figure in figures))


def _repeat_share(totals: pd.DataFrame | pd.Series) -> Floats:
    return totals["repeats"] / np.maximum(totals["tickets"], 1e-12)


def _by_frequency(totals: pd.DataFrame, kerbs: Kerbs) -> pd.DataFrame:
    groups = totals.groupby(kerbs.frequency.round(9)).sum()[::-1]
    table = {
        "spaces": groups["spaces"],
        "predicted_violation_share": groups["predicted"] / groups["space_hours"],
        "violation_share": groups["violation_share"] / groups["space_hours"],
        "per_stay_violation": groups["per_stay_violation"] / groups["space_hours"],
        "repeat_ticket_share": _repeat_share(groups),
    }
    return pd.DataFrame(table).reset_index(names="frequency")
