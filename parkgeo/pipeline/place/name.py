"""What to call a place in titles."""

import re

from parkgeo.settings import Settings
from parkgeo.sources.street_map import Geocoded

_FILE_NAME_FILLER = {
    "",
    "drive",
    "walk",
    "graph",
    "network",
    "streets",
    "osm",
    "overpass",
    "latest",
    "data",
    "downloads",
    "desktop",
    "documents",
}


def place_name(settings: Settings, geocoded: Geocoded | None) -> str:
    if settings.title:
        return settings.title
    if geocoded:
        return geocoded.name.split(",")[0]
    if settings.streets is None:
        return str(settings.example).title()
    file = settings.streets
    return _named(file.name) or _named(file.parent.name) or file.name


def _named(file_name: str) -> str:
    words = re.split(r"[\W_]+", file_name.partition(".")[0])
    named = " ".join(word for word in words if word.lower() not in _FILE_NAME_FILLER)
    return named.title() if named.islower() else named
