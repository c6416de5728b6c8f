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

from parkgeo.outputs.common import palette
from parkgeo.outputs.common.templating import render
from parkgeo.outputs.map.data import map_data, merged_streets
from parkgeo.outputs.map.still import still_map
from parkgeo.pipeline.plan import Plan

_OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"


@dataclass(frozen=True)
class MapParts:
    """What map/parts.html needs to put the map on a page."""

    element_id: str
    leaflet_css: Markup
    leaflet_js: Markup
    setup_js: Markup
    data: dict[str, Any]
    still: dict[str, Any]
    violations: dict[str, Any] | None
    """A still drawing of today's, where they are known."""


def map_page(plan: Plan, parts: MapParts) -> str:
    return render("map/page.html", plan=plan, map=parts)


def map_parts(plan: Plan) -> MapParts:
    frame = folium.Map(
        tiles=None,
        prefer_canvas=True,
        max_zoom=19,
        zoom_snap=0.25,
    )
    figure = folium.Figure()
    figure.add_child(frame)
    figure.render()
    tiles = _OSM_TILES if plan.settings.tiles == "osm" else plan.settings.tiles
    streets = merged_streets(plan.streets)
    frequency, met = plan.blocks["frequency"], plan.blocks["meets_target"].to_numpy()
    violations = None
    if plan.today:
        shares = plan.blocks["violation_today"]
        violations = still_map(plan, streets, shares, palette.violation_classes(shares), met | True)
    return MapParts(
        element_id=frame.get_name(),
        leaflet_css=_leaflet("leaflet.css"),
        leaflet_js=_leaflet("leaflet.js"),
        setup_js=Markup(figure.script.render()),
        data=map_data(plan, streets) | {"tiles": tiles, "metric": plan.settings.units == "km"},
        still=still_map(plan, streets, frequency, palette.frequency_classes(frequency), met),
        violations=violations,
    )


def _leaflet(name: str) -> Markup:
    """Leaflet's own file, less its references to files that the page does not carry."""
    text = files("xstatic.pkg.leaflet").joinpath("data", name).read_text(encoding="utf-8")
    return Markup(re.sub(r"//# sourceMappingURL=\S+|background-image: url\(.*?\);", "", text))
