"""For each officer and day: a sheet to print, a GPX track and a CSV. And a roster of them all."""

import re
from pathlib import Path
from typing import Any

import shapely
from markupsafe import Markup

from parkgeo.outputs.common.spreadsheet import write_csv
from parkgeo.outputs.common.templating import render
from parkgeo.outputs.sheets import wording
from parkgeo.outputs.sheets.days import officer_days
from parkgeo.outputs.sheets.loops import route_loops
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import clock

_CSV_COLUMNS = [
    *("day", "officer", "tour", "route_id", "time", "street", "from_street", "to_street"),
    *("side", "kind", "spaces", "block_id"),
]
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_sheets(plan: Plan, folder: Path) -> None:
    sheets = list(officer_days(plan))
    loops = route_loops(plan)
    by_officer = plan.visits[_CSV_COLUMNS].groupby(["day", "officer"])
    tracks, marks = _tracks(plan), _marks(plan)
    bodies: dict[int, list[Markup]] = {}
    for sheet in sheets:
        path = folder / sheet.path
        path.parent.mkdir(parents=True, exist_ok=True)
        body = Markup(
            render("sheets/sheet.html", plan=plan, sheet=sheet, loops=loops, wording=wording)
        )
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
