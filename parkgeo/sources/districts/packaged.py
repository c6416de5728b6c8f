"""Districts that come with parkgeo, for cities that publish their prices and no meter file.

Each file here is named after a city's OSM id, and has an `about` that says what is whose.
"""

import json
from dataclasses import replace
from pathlib import Path

from parkgeo.errors import InputError
from parkgeo.notes import Kind, Note
from parkgeo.settings import Settings
from parkgeo.sources.districts.reading import districts_of
from parkgeo.sources.meter_table import Meters
from parkgeo.sources.meters.paid_hours import parse_hours
from parkgeo.sources.tables import read_table


def packaged_districts(osm_id: str, settings: Settings) -> Meters | None:
    """Return a city's districts, with their outlines and spaces marked as the guesses they are."""
    path = Path(__file__).with_name(f"{osm_id}.geojson")
    if not path.is_file():
        return None
    found = districts_of(read_table(path, "--city"), settings, {})
    records = found.records.assign(source="assumed", assumed="spaces")
    notes = [json.loads(path.read_text(encoding="utf-8"))["about"]]
    # Nobody can correct a file inside the package, so the user's hours win as their price does.
    if text := settings.paid_hours:
        if (hours := parse_hours(text)) is None:
            raise InputError(
                f'--paid-hours cannot be "{text}": write it as in "Mo-Sa 08:00-18:00".'
            )
        records["paid_hours"] = hours
        notes.append(Note(Kind.REPLACES_WHAT_WAS_READ, flag="--paid-hours"))
    return replace(found, records=records, notes=tuple(notes))
