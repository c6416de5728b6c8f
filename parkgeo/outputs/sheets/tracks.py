"""For each officer and day: a GPX track, and a CSV of the visits."""

from functools import cache
from pathlib import Path
from typing import Any

import shapely
from markupsafe import Markup

from parkgeo.outputs.common.spreadsheet import safe_cells, write_cells
from parkgeo.outputs.common.templating import render_xml
from parkgeo.outputs.sheets import wording
from parkgeo.outputs.sheets.days import officer_days
from parkgeo.pipeline.plan import Plan

_CSV_COLUMNS = [
    *("day", "officer", "tour", "route_id", "time", "street", "from_street", "to_street"),
    *("side", "kind", "spaces", "block_id"),
]


def write_tracks(plan: Plan, folder: Path) -> None:
    cells = safe_cells(plan.visits[_CSV_COLUMNS])
    rows_of = plan.visits.groupby(["day", "officer"]).indices
    of_all = {"plan": plan, "points": cache(_track_points), "marks": _marks(plan)}
    for sheet in officer_days(plan):
        path, routes = folder / sheet.path, sorted(sheet.by_route)
        path.parent.mkdir(parents=True, exist_ok=True)
        names = {
            n: f"route {n}" if sheet.beat_id is None else f"loop {wording.letter(n, routes)}"
            for n in routes
        }
        gpx = render_xml("sheets/track.gpx", sheet=sheet, names=names, **of_all)
        path.with_suffix(".gpx").write_text(gpx, encoding="utf-8")
        own = cells[rows_of[sheet.day, sheet.officer]]
        write_cells(_CSV_COLUMNS, own, path.with_suffix(".csv"))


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
