"""For each officer and day: a sheet or card to print, a GPX track and a CSV. And a roster."""

from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import shapely
from markupsafe import Markup

from parkgeo.outputs.common import words
from parkgeo.outputs.common.spreadsheet import safe_cells, write_cells
from parkgeo.outputs.common.templating import render, render_xml
from parkgeo.outputs.sheets import wording
from parkgeo.outputs.sheets.atlas import Atlas
from parkgeo.outputs.sheets.card import beat_card
from parkgeo.outputs.sheets.days import Sheet, officer_days
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import clock

_CSV_COLUMNS = [
    *("day", "officer", "tour", "route_id", "time", "street", "from_street", "to_street"),
    *("side", "kind", "spaces", "block_id"),
]


def write_sheets(plan: Plan, folder: Path) -> None:
    sheets, atlas = list(officer_days(plan)), Atlas(plan)
    beats = {} if plan.beats is None else {beat.beat_id: beat for beat in plan.beats.itertuples()}
    cells = safe_cells(plan.visits[_CSV_COLUMNS])
    rows_of = plan.visits.groupby(["day", "officer"]).indices
    of_all = {"plan": plan, "points": cache(_track_points), "marks": _marks(plan)}
    for _, of_day in groupby(sheets, lambda sheet: sheet.day):
        bodies = []
        for sheet in of_day:
            path = folder / sheet.path
            path.parent.mkdir(parents=True, exist_ok=True)
            title, body, names = _body(plan, atlas, sheet, beats.get(sheet.beat_id))
            bodies.append(body)
            _write_page(path.with_suffix(".html"), f"{title}, {sheet.date}", [body])
            gpx = render_xml("sheets/track.gpx", sheet=sheet, title=title, names=names, **of_all)
            path.with_suffix(".gpx").write_text(gpx, encoding="utf-8")
            own = cells[rows_of[sheet.day, sheet.officer]]
            write_cells(_CSV_COLUMNS, own, path.with_suffix(".csv"))
        _write_page(path.with_name("all.html"), f"All officers, {sheet.date}", bodies)
    roster = render("sheets/index.html", plan=plan, sheets=sheets, beats=beats, clock=clock)
    (folder / "index.html").write_text(roster, encoding="utf-8")


def _body(plan: Plan, atlas: Atlas, sheet: Sheet, beat: Any) -> tuple[str, Markup, dict[int, str]]:
    """A route sheet, or with a beat a card: its title, its text, and what it calls each route."""
    shared = {"plan": plan, "atlas": atlas, "sheet": sheet, "wording": wording}
    if beat is None:
        text = render("sheets/sheet.html", **shared)
        return f"Officer {sheet.officer}", Markup(text), {n: f"route {n}" for n in sheet.by_route}
    card = beat_card(atlas, beat, sheet)
    names = {n: f"loop {card.guide.teller.letter(n)}" for n in sheet.by_route}
    return words.beat(beat.beat_id), Markup(render("sheets/card.html", card=card, **shared)), names


def _write_page(path: Path, title: str, bodies: list[Markup]) -> None:
    path.write_text(render("sheets/page.html", title=title, bodies=bodies), encoding="utf-8")


def _track_points(line: shapely.LineString) -> Markup:
    points = shapely.get_coordinates(line).tolist()
    return Markup("\n".join(f'<trkpt lat="{lat:.6f}" lon="{lon:.6f}"/>' for lon, lat in points))


def _marks(plan: Plan) -> dict[Any, Markup]:
    """By block id, the latitude and longitude of its middle, as attributes."""
    shapes = plan.blocks.geometry.to_numpy()
    marks, is_line = shapely.point_on_surface(shapes), shapely.get_dimensions(shapes) == 1
    marks[is_line] = shapely.line_interpolate_point(shapes[is_line], 0.5, normalized=True)
    places = (
        Markup(f'lat="{lat:.6f}" lon="{lon:.6f}"')
        for lon, lat in shapely.get_coordinates(marks).tolist()
    )
    return dict(zip(plan.blocks["block_id"], places, strict=True))
