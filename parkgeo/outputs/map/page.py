"""The interactive map, as one file that needs no network.

Folium sets up the Leaflet map. Names and other text from the data never pass through it,
because it compiles its own output as a template; they travel as JSON beside it.
"""

import re
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import folium
from markupsafe import Markup

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.map import text
from parkgeo.outputs.map.data import map_data, merged_streets
from parkgeo.outputs.map.paper import StillRow, still_rows
from parkgeo.outputs.map.tiles import tile_data
from parkgeo.pipeline.plan import Plan


@dataclass(frozen=True)
class MapParts:
    """What map/parts.html needs to put the map on a page."""

    element_id: str
    leaflet_css: Markup
    leaflet_js: Markup
    setup_js: Markup
    data: dict[str, Any]
    stills: list[StillRow]
    small_print: str


def map_page(plan: Plan, parts: MapParts) -> str:
    return render("map/page.html", plan=plan, map=parts, text=text)


def map_parts(plan: Plan) -> MapParts:
    """Build the map of any plan: routes or beats, for one shift or a week."""
    frame = folium.Map(tiles=None, prefer_canvas=True, max_zoom=19, zoom_snap=0.25)
    figure = folium.Figure()
    figure.add_child(frame)
    figure.render()
    streets = merged_streets(plan.streets)
    return MapParts(
        element_id=frame.get_name(),
        leaflet_css=_leaflet("leaflet.css"),
        leaflet_js=_leaflet("leaflet.js"),
        setup_js=Markup(figure.script.render()),
        data=map_data(plan, streets) | {"tiles": tile_data(plan.settings.tiles, plan.credits_osm)},
        stills=still_rows(plan, streets),
        small_print=text.small_print(plan),
    )


def _leaflet(name: str) -> Markup:
    """Return Leaflet's own file, less its references to files that the page does not carry."""
    code = files("xstatic.pkg.leaflet").joinpath("data", name).read_text(encoding="utf-8")
    return Markup(re.sub(r"//# sourceMappingURL=\S+|background-image: url\(.*?\);", "", code))
