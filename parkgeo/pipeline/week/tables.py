"""The layers and tables of a week's shifts, set end to end."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.pipeline.place.paid_hours import shift_windows
from parkgeo.pipeline.week import WeekShift
from parkgeo.units import Floats

_BY_DAY = ("tours", "visits", "breaks")
_BY_SHIFT = ("routes", "tracks", "beats")
_AVERAGED = ("frequency", "violation", "violation_today", "present_frequency", "present_violation")


def paid_hours_in(shift: WeekShift) -> Floats:
    """By block, over all the shift's days."""
    windows = shift_windows(shift.plan.blocks["paid_hours"], shift.plan.settings, shift.days)
    return np.nansum(np.diff(windows), axis=(0, 2))


def shift_layer(shifts: Sequence[WeekShift], name: str) -> pd.DataFrame:
    """One layer of every shift, with the shift's name, and routes numbered through the week."""
    firsts = np.cumsum([0, *(len(shift.plan.routes) for shift in shifts)])
    parts = []
    for shift, first in zip(shifts, firsts, strict=False):
        part = getattr(shift.plan, name).assign(shift=shift.name)
        if "route_id" in part:
            part["route_id"] += first
        if name in _BY_DAY:
            part["day"] = np.array(shift.days)[part["day"] - 1] + 1
        parts.append(part)
    return pd.concat(parts, ignore_index=True)


def joined_tables(shifts: Sequence[WeekShift], roster: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Days run from 1 for Monday, and an `officer` is a person of the roster."""
    held = (name for name in _BY_SHIFT if getattr(shifts[0].plan, name, None) is not None)
    tables = {name: shift_layer(shifts, name) for name in (*_BY_DAY, *held)}
    people = roster.set_index(["shift", "day", "sheet"])["officer"]
    for name in _BY_DAY:
        table = tables[name].assign(sheet=tables[name]["officer"])
        table["officer"] = people[pd.MultiIndex.from_frame(table[people.index.names])].to_numpy()
        tables[name] = table.sort_values(["day", "officer"], kind="stable", ignore_index=True)
    return tables


def joined_blocks(shifts: Sequence[WeekShift]) -> gpd.GeoDataFrame:
    """Each block as in the shift that has most of its paid hours, with means over all of them."""
    hours = np.array([paid_hours_in(shift) for shift in shifts]) + 1e-12
    every = shift_layer(shifts, "blocks")
    count = hours.shape[1]
    blocks = every.iloc[hours.argmax(axis=0) * count + np.arange(count)].reset_index(drop=True)

    def by_shift(name: str) -> np.ndarray:
        return every[name].to_numpy().reshape(hours.shape)

    return blocks.assign(
        **{n: np.average(by_shift(n), axis=0, weights=hours) for n in _AVERAGED if n in every},
        meets_target=by_shift("meets_target").all(axis=0),
    )
