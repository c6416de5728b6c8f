"""For each officer and day: a sheet to print, a GPX track and a CSV. And a roster of them all."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely
from markupsafe import Markup

from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.common.templating import render
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import clock

_CSV_COLUMNS = [
    *("day", "officer", "tour", "route_id", "time", "street", "from_street", "to_street"),
    *("side", "kind", "spaces", "block_id"),
]
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Stint:
    """A tour, or with no `tour` a break."""

    start_h: float
    end_h: float
    tour: Any = None
    visits: tuple[Any, ...] = ()

    @property
    def start(self) -> str:
        return clock(math.floor(self.start_h * 60 + 1e-6) / 60)

    @property
    def end(self) -> str:
        return clock(math.ceil(self.end_h * 60 - 1e-6) / 60)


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


def write_sheets(plan: Plan, folder: Path) -> None:
    sheets = list(_sheets(plan))
    by_officer = plan.visits[_CSV_COLUMNS].groupby(["day", "officer"])
    tracks, marks = _tracks(plan), _marks(plan)
    bodies: dict[int, list[Markup]] = {}
    for sheet in sheets:
        path = folder / sheet.path
        path.parent.mkdir(parents=True, exist_ok=True)
        body = Markup(render("sheets/sheet.html", plan=plan, sheet=sheet))
        bodies.setdefault(sheet.day, []).append(body)
        _write_page(path.with_suffix(".html"), f"Officer {sheet.officer}, {sheet.date}", [body])
        gpx = render("sheets/track.gpx", plan=plan, sheet=sheet, tracks=tracks, marks=marks)
        path.with_suffix(".gpx").write_text(_NOT_IN_XML.sub(" ", gpx), encoding="utf-8")
        write_csv(by_officer.get_group((sheet.day, sheet.officer)), path.with_suffix(".csv"))
    for sheet in sheets:
        if sheet.officer == 1:
            everyone = (folder / sheet.path).with_name("all.html")
            _write_page(everyone, f"All officers, {sheet.date}", bodies[sheet.day])
    roster = render("sheets/index.html", plan=plan, sheets=sheets, clock=clock)
    (folder / "index.html").write_text(roster, encoding="utf-8")


def _write_page(path: Path, title: str, bodies: list[Markup]) -> None:
    path.write_text(render("sheets/page.html", title=title, bodies=bodies), encoding="utf-8")


def _sheets(plan: Plan) -> Iterator[Sheet]:
    visits: dict[tuple[int, int, int], list[Any]] = {}
    for visit in plan.visits.itertuples(index=False):
        visits.setdefault((visit.day, visit.officer, visit.tour), []).append(visit)
    stints: dict[tuple[int, int], list[Stint]] = {}
    for tour in plan.tours.itertuples(index=False):
        own = tuple(visits[tour.day, tour.officer, tour.tour])
        stint = Stint(tour.start_h, tour.end_h, tour, own)
        stints.setdefault((tour.day, tour.officer), []).append(stint)
    for rest in plan.breaks.itertuples(index=False):
        stints[rest.day, rest.officer].append(Stint(rest.start_h, rest.end_h))
    digits = max(len(str(plan.officers)), 2)
    for (day, officer), day_stints in stints.items():
        weekday, path = day_stints[0].tour.weekday, f"officer-{officer:0{digits}}"
        date = weekday.title()
        if plan.settings.days > 1:
            date, path = f"{date}, day {day}", f"day-{day:02}-{weekday}/{path}"
        yield Sheet(day, date, officer, sorted(day_stints, key=lambda s: s.start_h), path)


def _tracks(plan: Plan) -> dict[tuple[int, int, int], Markup]:
    """The points of each track as GPX, made once for all the officers who drive it."""
    return {
        (track.route_id, track.first_stop, track.last_stop): Markup(
            "\n".join(
                f'<trkpt lat="{lat:.6f}" lon="{lon:.6f}"/>'
                for lon, lat in shapely.get_coordinates(track.geometry).tolist()
            )
        )
        for track in plan.tracks.itertuples()
    }


def _marks(plan: Plan) -> dict[Any, tuple[str, str]]:
    """By block id, the latitude and longitude of its middle."""
    shapes = plan.blocks.geometry.to_numpy()
    marks, is_line = shapely.point_on_surface(shapes), shapely.get_dimensions(shapes) == 1
    marks[is_line] = shapely.line_interpolate_point(shapes[is_line], 0.5, normalized=True)
    places = ((f"{lat:.6f}", f"{lon:.6f}") for lon, lat in shapely.get_coordinates(marks))
    return dict(zip(plan.blocks["block_id"], places, strict=True))
