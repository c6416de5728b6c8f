"""Get the streets from wherever the settings say."""

import logging
from contextlib import suppress
from pathlib import Path

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.sources.osm.files import OtherFormatError, read_street_file
from parkgeo.sources.street_map import StreetMap

log = logging.getLogger(__name__)

_PACKAGE = Path(__file__).resolve().parents[2]


def load_street_map(settings: Settings) -> StreetMap:
    """Every highway of the example, file or city, with its turn restrictions and features."""
    if settings.example:
        log.info("Reading the streets of the %s example", settings.example.title())
        return read_street_file(example_file(settings.example))
    if settings.streets:
        log.info("Reading streets from %s", settings.streets)
        street_map = _read_streets(settings.streets, settings)
        if settings.mode == "drive" and street_map.directions == "lost":
            raise InputError(
                f"{settings.streets} has one-way streets, but their directions were lost when the "
                "graph was made undirected. Save the directed graph, or use --mode walk."
            )
        return street_map
    if settings.city is not None:
        # A run from a file has no use for the web libraries.
        from parkgeo.sources.osm.city import download_city

        return download_city(settings.city, settings.mode)
    raise InputError(
        'Say where to plan: --city "Urbana, IL" downloads the streets, --streets FILE reads them '
        "from a file, and --example helsinki needs neither. parkgeo init asks for all that a plan "
        "needs."
    )


def _read_streets(path: Path, settings: Settings) -> StreetMap:
    with suppress(OtherFormatError):
        return read_street_file(path)
    from parkgeo.sources.centerlines import read_centerlines

    return read_centerlines(path, settings)


def example_file(name: str) -> Path:
    """A wheel carries the data inside the package; a checkout keeps it alongside."""
    installed = _PACKAGE / "data" / f"{name}.osm.pbf"
    return installed if installed.is_file() else _PACKAGE.parent / "data" / installed.name
