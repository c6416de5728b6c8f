"""All that decides a place's streets and blocks, by which the cache knows them again."""

from collections.abc import Iterator
from datetime import date
from itertools import islice
from pathlib import Path

from parkgeo.pipeline.place.cache import UnknownInputError
from parkgeo.settings import Settings
from parkgeo.settings.groups.department import Department
from parkgeo.settings.memory_file import MemoryFile
from parkgeo.settings.notation import file_of
from parkgeo.sources import limits
from parkgeo.sources.osm.load import example_file
from parkgeo.staging.ownership import file_checksum

NOT_OF_BLOCKS = frozenset(
    {
        *("demand", "strict", "records", "record_columns", "timezone", "date_order", "offences"),
        *("fine", "max_violation", "arrival_rate", "occupancy", "mean_stay", "stay_spread"),
        *("stay_distribution", "violation_measure", "ticketing", "present_violation"),
        *("present_frequency", "response_spread", "preset", "wage", "vehicle_cost_per_mile"),
        *("speed_mph", "cost_per_mile", "seconds_per_space", "ticket_seconds", "citation_cost"),
        *("net_cost", "patrol", "lift_mph", "frequencies", "max_routes", "max_tour_minutes"),
        *("max_tour_miles", "u_turn_m", "break_minutes", "officers", "mixed_rounds"),
        *("search_curve", "staff", "weekly_hours", "days_off", "rest_hours", "leave"),
        *(
            "work_weeks",
            "staff_names",
            "holidays",
            "roster_from",
            "revise",
            "together",
            "districts",
        ),
        *("time_limit", "iterations", "seed", "solver", "cores", "title", "beats"),
        *("neighbourhoods", "units", "days_per_year", "tiles", "closed"),
        *Department.model_fields,
    }
)
"""Settings known not to change the blocks. Any other, such as a new one, is taken to."""
ONLY_IF_GIVEN = ("price", "currency")
"""The meter reader asks whether these were given, and never what they are."""
_MOST_FILES = 1000
_WHOLE_IN_ONE_FILE = (".pbf", ".osm", ".graphml")


def street_file(settings: Settings) -> object:
    path = example_file(settings.example) if settings.example else settings.streets
    if path is None:
        raise UnknownInputError
    if path.suffix.lower() in _WHOLE_IN_ONE_FILE:
        return _content(path)
    return _described((path, settings.vocabulary)), sorted(settings.street_columns.items())


def block_inputs(settings: Settings) -> object:
    """Other than the streets. Meters come into use and go out of it, so the date is one."""
    values = {
        name: (settings.given(name), name in ONLY_IF_GIVEN or _described(value))
        for name, value in settings
        if name not in NOT_OF_BLOCKS and name != "streets"
    }
    return values, date.today()


def _described(value: object) -> object:
    if isinstance(value, Path):
        # Notes name the file, and "FILE|layername=NAME" picks a layer of it.
        path = file_of(value)
        return str(value), [(str(part), _content(part)) for part in _parts(path)]
    return [_described(each) for each in value] if isinstance(value, tuple) else repr(value)


def namesakes_or_contents(path: Path) -> Iterator[Path]:
    """Yield all in a folder, or a file and its namesakes, such as the rest of a shapefile."""
    if isinstance(path, MemoryFile):
        return iter(())
    if path.is_dir():
        return path.rglob("*")
    stem = path.stem.casefold()
    return (other for other in path.parent.iterdir() if other.stem.casefold() == stem)


def _parts(path: Path) -> list[Path]:
    parts = {path, *islice(namesakes_or_contents(path), _MOST_FILES)}
    if len(parts) >= _MOST_FILES or any(part.is_symlink() and part.is_dir() for part in parts):
        raise UnknownInputError
    return sorted(part for part in parts if not part.is_dir())


def _content(path: Path) -> str:
    # A pipe can be read only once, and a file over the limit should be refused without a wait.
    if not path.is_file() or path.stat().st_size > limits.MAX_FILE_BYTES:
        raise UnknownInputError
    with path.open("rb") as file:
        if file.read(6) == b"!table":  # A MapInfo table may draw on files of any name.
            raise UnknownInputError
    return file_checksum(path)
