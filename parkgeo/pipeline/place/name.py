"""What to call a place in titles."""

import re
from importlib.resources import files

from parkgeo.settings import Settings
from parkgeo.settings.memory_file import MemoryFile
from parkgeo.sources.street_map import Geocoded

_FILE_NAME_FILLER = re.compile(
    r"drive|walk|graph|network|streets?|roads?|centerlines?|centrelines?|trans|osm|overpass|latest"
    r"|data|export|downloads|desktop|documents|\d*"
)
_STATES = (
    "Alabama, Alaska, Arizona, Arkansas, California, Colorado, Connecticut, Delaware, Florida, "
    "Georgia, Hawaii, Idaho, Illinois, Indiana, Iowa, Kansas, Kentucky, Louisiana, Maine, "
    "Maryland, Massachusetts, Michigan, Minnesota, Mississippi, Missouri, Montana, Nebraska, "
    "Nevada, New Hampshire, New Jersey, New Mexico, New York, North Carolina, North Dakota, Ohio, "
    "Oklahoma, Oregon, Pennsylvania, Rhode Island, South Carolina, South Dakota, Tennessee, Texas, "
    "Utah, Vermont, Virginia, Washington, West Virginia, Wisconsin, Wyoming"
)
_ONLY_BEGINS_A_NAME = {"Port", "Fort", "Mount", "Lake", "New", "North", "South", "East", "West"}


def place_name(settings: Settings, geocoded: Geocoded | None) -> str:
    if settings.title:
        return settings.title
    if geocoded:
        return geocoded.name.split(",")[0]
    if settings.streets is None:
        return str(settings.example).title()
    file = settings.streets
    if isinstance(file, MemoryFile):
        return "Your city"
    return _named(file.name) or _named(file.parent.name) or file.name


def _named(file_name: str) -> str:
    parts = re.split(r"[\W_]+", file_name.partition(".")[0])
    words = [word for word in parts if not _FILE_NAME_FILLER.fullmatch(word.lower())]
    return _with_region([word.title() if word.islower() else word for word in words])


def _with_region(words: list[str]) -> str:
    """Set a state or a country apart, as in "Cambridge, MA" or "Vancouver, Canada"."""
    table = files("tzdata.zoneinfo").joinpath("iso3166.tab").read_text(encoding="utf-8")
    regions = {*_STATES.split(", "), *re.findall(r"^[A-Z]{2}\t(.*)", table, re.MULTILINE)}
    for cut in range(1, len(words)):
        town, rest = " ".join(words[:cut]), " ".join(words[cut:])
        if town not in _ONLY_BEGINS_A_NAME and rest in regions:
            return f"{town}, {rest}"
        if len(rest) == 2 and rest != "Fe":
            return f"{town}, {rest.upper()}"
    return " ".join(words)
