"""The online background: its address without any key, and whom to credit for it."""

import re
from typing import Any

from parkgeo.settings.tiles import KEY, host_of, needs_website, without_key

_OSM = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_OSM_CREDIT = ("OpenStreetMap contributors", "https://www.openstreetmap.org/copyright")
_CREDITS = {
    "openstreetmap.org": [],
    "cartocdn.com": [("CARTO", "https://carto.com/attributions")],
    "mapbox.com": [("Mapbox", "https://www.mapbox.com/about/maps/")],
    "maptiler.com": [("MapTiler", "https://www.maptiler.com/copyright/")],
    "stadiamaps.com": [
        ("Stadia Maps", "https://stadiamaps.com/"),
        ("OpenMapTiles", "https://openmaptiles.org/"),
    ],
    "thunderforest.com": [("Thunderforest", "https://www.thunderforest.com/")],
    "arcgisonline.com": [("Esri", "https://www.esri.com/")],
    "opentopomap.org": [("OpenTopoMap (CC-BY-SA)", "https://opentopomap.org/")],
}


def tile_data(setting: str | None, is_osm_credited: bool = True) -> dict[str, Any] | None:
    """Return what the page needs for the background. Any other provider is credited by its host."""
    if setting is None:
        return None
    address = _OSM if setting == "osm" else without_key(setting)
    host = re.sub(r".*}\.?", "", host_of(address))
    known = (credits for domain, credits in _CREDITS.items() if f".{host}".endswith(f".{domain}"))
    # Most backgrounds are drawn from OpenStreetMap, which a city's own streets leave uncredited.
    osm = [] if is_osm_credited else [_OSM_CREDIT]
    return {
        "address": address,
        "needsKey": KEY in address,
        "needsWebsite": needs_website(setting),
        "credits": [*osm, *next(known, [(host, None)])],
    }
