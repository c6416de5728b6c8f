"""A plan's timetable, sorted by officer and day."""

from collections import defaultdict, namedtuple
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import shapely

from parkgeo.pipeline.plan import Plan


@dataclass(frozen=True, eq=False)
class Tour:
    """A departure on a route, or a loop of a beat."""

    number: int
    route_id: int
    beat_id: str | None
    start_h: float
    end_h: float
    from_depot: bool
    to_depot: bool
    line: shapely.LineString
    visits: Sequence[Any]
    """Rows of the plan's visits, each with its position there as `row`."""


@dataclass(frozen=True, eq=False)
class Duty:
    """One officer's tours and break on one day."""

    day: int
    weekday: str
    date: str
    officer: int
    tours: list[Tour]
    breaks: list[tuple[float, float]]
    path: str
    """From the folder of sheets, without a suffix."""

    @property
    def beat_id(self) -> str | None:
        return self.tours[0].beat_id


def duties(plan: Plan) -> Iterator[Duty]:
    visits = defaultdict(list)
    for visit in _rows(_with_direction(plan).assign(row=range(len(plan.visits)))):
        visits[visit.day, visit.officer, visit.tour].append(visit)
    tours, weekdays, breaks = defaultdict(list), {}, defaultdict(list)
    for row in _rows(plan.tours.merge(plan.tracks).sort_values("start_h")):
        ends = getattr(row, "from_depot", True), getattr(row, "to_depot", True)
        what = row.tour, row.route_id, getattr(row, "beat_id", None)
        own = visits[row.day, row.officer, row.tour]
        tours[row.day, row.officer].append(
            Tour(*what, row.start_h, row.end_h, *ends, row.geometry, own)
        )
        weekdays[row.day] = row.weekday
    for rest in _rows(plan.breaks):
        breaks[rest.day, rest.officer].append((rest.start_h, rest.end_h))
    paths, weekdays_repeat = sheet_paths(plan), len(set(weekdays.values())) < len(weekdays)
    for day, officer in sorted(tours):
        date, key = weekdays[day].title() + f", day {day}" * weekdays_repeat, (day, officer)
        yield Duty(day, weekdays[day], date, officer, tours[key], breaks[key], paths[key])


def sheet_paths(plan: Plan) -> dict[tuple[int, int], str]:
    """By day and officer, from the folder of sheets and without a suffix."""
    digits = max(len(str(plan.tours["officer"].max())), 2)
    days = plan.tours[["day", "weekday", "officer"]].drop_duplicates()
    return {
        (day, officer): f"day-{day:02}-{weekday}/" * (plan.settings.days > 1)
        + f"officer-{officer:0{digits}}"
        for day, weekday, officer in days.itertuples(index=False)
    }


def _with_direction(plan: Plan) -> pd.DataFrame:
    """In a plan that an earlier release made, the direction of a visit is not stated."""
    return plan.visits if "forward" in plan.visits else plan.visits.assign(forward=None)


def _rows(table: pd.DataFrame) -> Iterator[Any]:
    """Lists are read far quicker than the table's own rows."""
    row: Any = namedtuple("row", table.columns, rename=True)  # type: ignore[misc]
    return map(row._make, zip(*(table[name].tolist() for name in table), strict=True))
