"""A plan's timetable, as each officer's day."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from parkgeo.outputs.common import words
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import clock


@dataclass(frozen=True)
class Stint:
    """A tour, or with no `tour` a break."""

    start_h: float
    end_h: float
    tour: Any = None
    """Its row of `tours`, with the `geometry` of its track."""
    visits: tuple[Any, ...] = ()

    @property
    def start(self) -> str:
        return _minute_of(self.start_h)

    @property
    def end(self) -> str:
        """Rounded up for a tour, but a break keeps its length."""
        return (
            clock(math.ceil(self.end_h * 60 - 1e-6) / 60) if self.tour else _minute_of(self.end_h)
        )


@dataclass(frozen=True)
class Sheet:
    """One officer's day."""

    day: int
    date: str
    officer: int
    stints: list[Stint]
    path: str
    """From the folder of sheets, without a suffix."""

    @property
    def tours(self) -> list[Stint]:
        return [stint for stint in self.stints if stint.tour]

    @property
    def checking(self) -> list[Stint]:
        """A beat's loop has no visits in hours when none of its blocks is paid."""
        return [stint for stint in self.stints if stint.visits]

    @property
    def beat_id(self) -> str | None:
        return getattr(self.tours[0].tour, "beat_id", None)

    @property
    def title(self) -> str:
        return f"Officer {self.officer}" if self.beat_id is None else words.beat(self.beat_id)

    @property
    def by_route(self) -> dict[int, list[Stint]]:
        """In the order in which the day first takes them."""
        routes: dict[int, list[Stint]] = {}
        for stint in self.checking:
            routes.setdefault(stint.tour.route_id, []).append(stint)
        return routes


def officer_days(plan: Plan) -> Iterator[Sheet]:
    visits: dict[tuple[int, int, int], list[Any]] = {}
    # Pandas goes through a column of objects far quicker than through one of text.
    for visit in plan.visits.astype(object).itertuples(index=False):
        visits.setdefault((visit.day, visit.officer, visit.tour), []).append(visit)
    stints: dict[tuple[int, int], list[Stint]] = {}
    for tour in plan.tours.merge(plan.tracks).itertuples(index=False):
        own = tuple(visits.get((tour.day, tour.officer, tour.tour), ()))  # Nothing may be paid.
        stint = Stint(tour.start_h, tour.end_h, tour, own)
        stints.setdefault((tour.day, tour.officer), []).append(stint)
    for rest in plan.breaks.itertuples(index=False):
        stints[rest.day, rest.officer].append(Stint(rest.start_h, rest.end_h))
    paths = sheet_paths(plan)
    weekdays_repeat = plan.tours["weekday"].nunique() < plan.tours["day"].nunique()
    for (day, officer), own_day in sorted(stints.items()):
        date = own_day[0].tour.weekday.title() + f", day {day}" * weekdays_repeat
        yield Sheet(
            day, date, officer, sorted(own_day, key=lambda s: s.start_h), paths[day, officer]
        )


def sheet_paths(plan: Plan) -> dict[tuple[int, int], str]:
    """By day and officer, from the folder of sheets and without a suffix."""
    digits = max(len(str(plan.tours["officer"].max())), 2)
    days = plan.tours[["day", "weekday", "officer"]].drop_duplicates()
    return {
        (day, officer): f"day-{day:02}-{weekday}/" * (plan.settings.days > 1)
        + f"officer-{officer:0{digits}}"
        for day, weekday, officer in days.itertuples(index=False)
    }


def _minute_of(hours: float) -> str:
    return clock(math.floor(hours * 60 + 1e-6) / 60)
