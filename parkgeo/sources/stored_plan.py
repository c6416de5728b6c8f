"""Read back what `parkgeo plan` wrote."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from parkgeo.errors import InputError, refused_on
from parkgeo.settings import Settings
from parkgeo.settings.notation import Shift, parse_shift
from parkgeo.version import FORMAT_VERSION

_SETTINGS = (
    *("stay_distribution", "violation_measure", "ticketing", "currency", "units", "shift"),
    *("frequencies", "day", "days", "meters", "layer", "crs", "columns"),
)
_NOT_IN_ALL = ("response_spread", "ticket_share", "exempt_share")
_FITTED = ["regard", "ceiling", "violation_hours", "violation_spread", "frequency_today"]
_POSITIVE = ["spaces", "price", "fine", "arrival_rate", "mean_stay", "stay_sd"]
_COLUMNS = {
    "blocks": ["block_id", *_POSITIVE, "frequency", "patrol_from_h", "patrol_to_h"],
    "visits": ["day", "block_id", "time_h"],
}
_PLAN_AGAIN = "Give the folder that parkgeo plan wrote, or run parkgeo plan again."


@dataclass(frozen=True, eq=False)
class StoredPlan:
    name: str
    settings: Settings
    """Those that describe drivers, days, the meter file and wording."""
    blocks: pd.DataFrame
    visits: pd.DataFrame
    weekdays: tuple[int, ...] = ()
    """Of its days, with 0 for Monday, where they do not simply follow on from `day`."""


def read_plans(path: Path) -> list[StoredPlan]:
    """One, or one for each shift of a week. `path` is a plan's folder, or any file in it."""
    folder = path.parent if path.is_file() else path
    name, settings, is_fitted, shifts = _read_summary(folder / "summary.json")
    fitted, offence = (_FITTED, ["offence"]) if is_fitted else ([], [])
    layer, named = ("shift_blocks", ["shift"]) if shifts else ("blocks", [])
    blocks = _read_layer(folder, layer, [*_COLUMNS["blocks"], *fitted, *offence, *named])
    visits = _read_layer(folder, "visits", [*_COLUMNS["visits"], *named])
    for column in (*_POSITIVE, *fitted, "frequency"):
        values = pd.to_numeric(blocks[column], errors="coerce")
        usable = np.isfinite(values) & (values >= 0 if column == "frequency" else values > 0)
        if not usable.all():
            raise InputError(
                f"Block {blocks['block_id'][~usable].iloc[0]} in {folder / 'plan.gpkg'} has no "
                f"usable {column}. After editing blocks, plan again with that file as --meters."
            )
    plans = []
    for shift, (own, days) in shifts.items():
        its_blocks = blocks[blocks["shift"] == shift].reset_index()
        weekdays = tuple(day - 1 for day in days)
        its_visits = visits_in_shift(visits, weekdays, own.shift, shift)
        plans.append(StoredPlan(f"{name}, shift {shift}", own, its_blocks, its_visits, weekdays))
    return plans or [StoredPlan(name, settings, blocks, visits)]


def visits_in_shift(
    visits: pd.DataFrame, weekdays: Sequence[int], hours: Shift, name: str = ""
) -> pd.DataFrame:
    """Return a week's visits in the hours of one shift, by the shift's own days and clock.

    Shifts overlap, so they are everyone's. Those of the shift with this name are marked `is_own`.
    """
    in_week, parts = 24 * (visits["day"] - 1) + visits["time_h"], []
    for number, weekday in enumerate(weekdays, start=1):
        time = (in_week - 24 * weekday) % (7 * 24)
        own = visits.assign(day=number, time_h=time, is_own=visits["shift"] == name)
        parts.append(own[time.between(*hours)])
    return pd.concat(parts, ignore_index=True)


def read_located(path: Path) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """A plan's blocks and meters, with their shapes."""
    folder = path.parent if path.is_file() else path
    both, terms = (
        ["block_id", "street", "spaces", "geometry"],
        ["time_limit", "price", "paid_hours"],
    )
    blocks = _read_layer(folder, "blocks", both, ("from_street", "to_street"))
    return blocks, _read_layer(folder, "meters", [*both, "record_id", *terms])


def _read_summary(path: Path) -> tuple[str, Settings, bool, dict[str, tuple[Settings, list[int]]]]:
    try:
        summary = json.loads(path.read_bytes())
        if summary["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path} was written by a later parkgeo. Upgrade to open it.")
        values = {name: summary["settings"][name]["value"] for name in _SETTINGS}
        values |= {name: summary["settings"].get(name, {}).get("value") for name in _NOT_IN_ALL}
        settings = Settings(**values)
        shifts = {
            shift["name"]: (
                settings.model_copy(update={"shift": parse_shift(shift["hours"])}),
                shift["days"],
            )
            for shift in (summary.get("week") or {}).get("shifts", ())
        }
        return str(summary["name"]), settings, bool(summary.get("present_violation_share")), shifts
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. {_PLAN_AGAIN}") from None
    except (json.JSONDecodeError, UnicodeError, KeyError, TypeError):
        raise InputError(f"{path} is not the summary of a plan. {_PLAN_AGAIN}") from None


def _read_layer(
    folder: Path, layer: str, columns: list[str], if_there: tuple[str, ...] = ()
) -> pd.DataFrame:
    path = folder / "plan.gpkg"
    fault = f'{path} has no readable layer "{layer}". {_PLAN_AGAIN}'
    with refused_on([DataLayerError, DataSourceError], fault):
        table = pyogrio.read_dataframe(path, layer=layer, read_geometry="geometry" in columns)
    if missing := [column for column in columns if column not in table]:
        raise InputError(f'The layer "{layer}" of {path} lacks {", ".join(missing)}. {_PLAN_AGAIN}')
    return table.filter([*columns, *if_there])
