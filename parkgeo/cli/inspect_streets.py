"""`parkgeo inspect` on a layer of street centerlines."""

from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from parkgeo.errors import InputError
from parkgeo.settings import Settings

if TYPE_CHECKING:
    from parkgeo.outputs.inspection.card import Card
    from parkgeo.sources.street_map import StreetsAsRead


class InspectedStreets(NamedTuple):
    as_read: "StreetsAsRead"
    card: "Card"
    contents: dict[str, Any]
    """The page and the layer, for a folder."""
    figures: dict[str, Any]
    """For a calling program."""


def inspect_streets(settings: Settings, rows: int) -> InspectedStreets:
    from parkgeo.outputs.gis.geopackage import write_geopackage
    from parkgeo.outputs.inspection.card import cards_page
    from parkgeo.outputs.inspection.street_card import street_card
    from parkgeo.sources.osm import load_street_map

    if not (read := load_street_map(settings).as_read):
        raise InputError(
            f"{settings.streets} is from OpenStreetMap, and has no columns to check. "
            "Name the meter file or the records too: parkgeo inspect FILE."
        )
    assert read.lines is not None
    card = street_card(read, settings, rows)
    contents = {
        "layers": ("inspection.gpkg", partial(write_geopackage, {"street_lines": read.lines})),
        "page": ("inspection.html", cards_page([card], read.doubts)),
    }
    figures = {
        "kind": "streets",
        "records": read.rows,
        "records_used": read.rows_used,
        "spaces": None,
        "columns": {role: list(names) for role, names in read.columns.items()},
        "doubts": list(read.doubts),
    }
    return InspectedStreets(read, card, contents, figures)
