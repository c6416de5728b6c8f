"""Check a plan: simulate its timetable, and set the result beside the model's prediction."""

from dataclasses import fields, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import stats

from parkgeo.errors import InputError
from parkgeo.model.cars import Kerbs, Tally, simulate_days
from parkgeo.pipeline.demand import drivers_of
from parkgeo.pipeline.findings import Measured, Simulation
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
    kerbs = _kerbs(blocks, plan)
    tally = simulate_days(kerbs, visit_block, visits["time_h"].to_numpy(), days, seed)

    space_hours = kerbs.spaces * (kerbs.closes - kerbs.opens)
    predicted = _predictions(
        blocks, plan, space_hours, np.bincount(visit_block, minlength=len(blocks))
    )
    simulated = {
        "violation_share": tally.expired_hours,
        "per_stay_violation": _per_stay_hours(tally),
        "tickets": tally.tickets,
        "fine_revenue": tally.tickets * kerbs.fine,
        "meter_revenue": tally.payments,
    }
    scale = dict.fromkeys(("violation_share", "per_stay_violation"), space_hours.sum())
    totals = pd.DataFrame({name: by_day.mean(axis=0) for name, by_day in simulated.items()}).assign(
        space_hours=space_hours, ticketed=tally.ticketed_stays.mean(axis=0), spaces=kerbs.spaces
    )
    return Simulation(
        name=plan.name,
        settings=plan.settings,
        days=days,
        seed=seed,
        cars=int(tally.stays.sum()),
        **{
            name: _measured(predicted[name].sum(), by_day.sum(axis=1), scale.get(name, 1))
            for name, by_day in simulated.items()
        },
        repeat_ticket_share=float(_repeat_share(totals.sum())),
        by_frequency=_by_frequency(totals.assign(predicted=predicted["violation_share"]), kerbs),
    )


def _kerbs(blocks: pd.DataFrame, plan: StoredPlan) -> Kerbs:
    columns = blocks.rename(columns={"patrol_from_h": "opens", "patrol_to_h": "closes"})
    numbers = {f.name: columns[f.name].to_numpy(float) for f in fields(Kerbs) if f.name in columns}
    return Kerbs(
        **(numbers | {"spaces": np.ceil(numbers["spaces"]).astype(int)}),
        distribution=plan.settings.stay_distribution,
        one_ticket_a_stay=plan.settings.ticketing == "once",
    )


def _predictions(
    blocks: pd.DataFrame, plan: StoredPlan, space_hours: Floats, visits: NDArray[np.intp]
) -> dict[str, Floats]:
    drivers, frequency = drivers_of(blocks, plan.settings), blocks["frequency"].to_numpy()
    # A shift holds a whole number of visits, so tickets go by those and not by its hours.
    patrolled_hours = np.divide(visits, frequency, out=np.zeros(len(visits)), where=frequency > 0)
    tickets = blocks["spaces"].to_numpy() * patrolled_hours * drivers.tickets_per_hour(frequency)
    return {
        "violation_share": space_hours
        * replace(drivers, measure="time-share").violation(frequency),
        "per_stay_violation": space_hours
        * replace(drivers, measure="per-stay").violation(frequency),
        "tickets": tickets,
        "fine_revenue": tickets * drivers.fine,
        "meter_revenue": space_hours * drivers.meter_revenue_per_hour(frequency),
    }


def _per_stay_hours(tally: Tally) -> Floats:
    """Each stay's unpaid fraction, applied to its block's average stay as the thesis does."""
    average_stay = tally.occupied_hours.sum(axis=0) / np.maximum(tally.stays.sum(axis=0), 1)
    return tally.expired_fractions * average_stay


def _measured(predicted: float, by_day: Floats, scale: float) -> Measured:
    mean, margin = by_day.mean(), stats.t.ppf(0.975, len(by_day) - 1) * stats.sem(by_day)
    figures = predicted, mean, max(mean - margin, 0), mean + margin
    return Measured(*(float(figure / scale) for figure in figures))


def _repeat_share(totals: pd.DataFrame | pd.Series) -> Floats:
    return (totals["tickets"] - totals["ticketed"]) / np.maximum(totals["tickets"], 1e-12)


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
