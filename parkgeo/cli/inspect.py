"""`parkgeo inspect`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from parkgeo.cli import terminal
from parkgeo.cli.inspect_records import inspect_records
from parkgeo.cli.inspect_streets import inspect_streets
from parkgeo.cli.options import with_settings
from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.staging import require_replaceable, require_writable, write_file, write_files

if TYPE_CHECKING:
    from parkgeo.outputs.inspection.figures import Inspection

_OPTIONS = {
    *("meters", "crs", "layer", "columns", "join", "vocabulary", "strict", "day", "shift"),
    *("city", "streets", "street_columns", "closed", "boundary", "max_snap_m", "mode"),
    *("record_columns", "timezone", "date_order", "offences"),
    *("records", "price", "fallback_price", "currency", "present_frequency", "paid_zone"),
}
_File = Annotated[
    Path | None, typer.Argument(metavar="FILE", help="The city's meters, records or streets.")
]
_Save = Annotated[
    Path | None,
    typer.Option(metavar="FILE.toml", help="Save the reading as settings, to correct and reuse."),
]
_Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Write the card, those settings and a layer here."),
]


@with_settings(without=Settings.model_fields.keys() - _OPTIONS)
def inspect(
    settings: Settings,
    file: _File = None,
    rows: Annotated[int, typer.Option(metavar="N", min=0, help="Parsed rows to show.")] = 5,
    save: _Save = None,
    out: _Out = None,
) -> None:
    """Show how meters, records or streets are read, what is in doubt and what would be skipped."""
    path = file or settings.meters
    if file and _is_street_layer(file):
        settings = settings.changed(
            streets=file, city=None, example=None, meters=None, paid_zone=None, records=None
        )
    elif path and (file or not settings.records) and _is_log(path, settings):
        settings = settings.changed(records=(path,))
    elif file:
        settings = settings.changed(meters=file, records=None)
    elif not (path or settings.records or settings.streets or settings.paid_zone):
        raise InputError("Name the meter file or the records: parkgeo inspect FILE.")
    require_writable(out, "inspect", settings.input_files)
    if save:
        if save.suffix.lower() != ".toml":
            raise InputError(f"--save writes a settings file, so end {save.name} with .toml.")
        require_replaceable(save, "--save")
    if settings.records:
        figures = _of_records(settings, save, out)
    elif settings.meters or settings.paid_zone:
        figures = _of_meters(settings, rows, save, out)
    else:
        figures = _of_streets(settings, rows, save, out)
    terminal.result(**figures)
    if figures["doubts"] and settings.strict:
        subject = "records" if settings.records else "meters" if settings.meters else "streets"
        raise InputError(f"--strict stops at a doubt about the {subject}. Settle those above.")


def _is_street_layer(file: Path) -> bool:
    from parkgeo.sources.centerlines import is_street_layer

    return is_street_layer(file)


def _of_streets(
    settings: Settings, rows: int, save: Path | None, out: Path | None
) -> dict[str, Any]:
    from parkgeo.outputs.inspection.street_card import street_settings_text

    found = inspect_streets(settings, rows)
    for text in found.as_read.doubts:
        terminal.doubt(text)
    terminal.show_card(found.card)
    text_for = partial(street_settings_text, found.as_read, settings)
    return found.figures | {"files": _write(text_for, save, out, **found.contents)}


def _is_log(file: Path, settings: Settings) -> bool:
    from parkgeo.sources.records.logs import is_log

    # Whoever names a log's columns has a log, even one that is not recognized without them.
    is_told = settings.record_columns.keys() & {"kind", "start", "date"} and not settings.records
    return bool(is_told) or is_log(file, settings)


def _of_records(settings: Settings, save: Path | None, out: Path | None) -> dict[str, Any]:
    from parkgeo.outputs.inspection.card import cards_page
    from parkgeo.outputs.inspection.settings_file import log_settings_text

    found = inspect_records(settings)
    for card in found.cards:
        terminal.show_card(card)
    terminal.say(f"\n{found.closing}")
    page = cards_page(found.cards, found.figures["doubts"])
    text_for = partial(log_settings_text, found.logs, found.doubts, settings)
    return found.figures | {"files": _write(text_for, save, out, page=("inspection.html", page))}


def _of_meters(
    settings: Settings, rows: int, save: Path | None, out: Path | None
) -> dict[str, Any]:
    from parkgeo.outputs.inspection.card import cards_page, district_card, meter_card
    from parkgeo.outputs.inspection.settings_file import settings_text
    from parkgeo.outputs.inspection.street_card import street_cards

    found = _read(settings)
    if settings.meters:
        card = meter_card(settings.meters.name, found, rows)
    else:
        assert settings.paid_zone
        card = district_card(settings.paid_zone.name, found.meters)
    terminal.show_card(card)
    for other in (others := street_cards(found.streets, settings, rows)):
        terminal.say("")
        terminal.show_card(other)
    if settings.meters and found.spaces_on_blocks is None:
        terminal.say("\nAdd --streets FILE or --city NAME to find the meters far from any street.")
    contents: dict[str, Any] = {}
    if out:
        from parkgeo.outputs.gis.geopackage import write_geopackage

        layer = partial(write_geopackage, {"inspection": found.layer()})
        page = cards_page([card, *others], found.doubts)
        contents = {"layers": ("inspection.gpkg", layer), "page": ("inspection.html", page)}
    files = _write(partial(settings_text, found, settings), save, out, **contents)
    return found.figures() | {"files": files}


def _read(settings: Settings) -> "Inspection":
    """Also shows the doubts, so that they come first."""
    from parkgeo.outputs.inspection.figures import Inspection
    from parkgeo.sources.districts import read_districts
    from parkgeo.sources.meters import read_meters
    from parkgeo.sources.meters.doubts import doubts_about

    # No fine or wage is set against the prices here, so their defaults are in no doubt.
    settings = settings.changed(fine=settings.fine, wage=settings.wage, strict=False)
    if not (settings.meters and (settings.streets or settings.city or settings.example)):
        meters = read_meters(settings) if settings.meters else read_districts(settings)
        for text in (doubts := doubts_about(meters, settings)):
            terminal.doubt(text)
        return Inspection(meters, doubts, meters.records)

    from parkgeo.pipeline.place import find_place

    place = find_place(settings.changed(paid_zone=None, demand=None, records=None))
    extent = place.network.edges.to_crs(place.meters.crs).total_bounds
    meters = read_meters(settings, near=tuple(extent))
    spaces = place.blocks["spaces"].sum()
    return Inspection(meters, place.doubts, place.meters, spaces, place.streets_as_read)


def _write(
    text_for: Callable[[Path], str], save: Path | None, out: Path | None, **contents: Any
) -> dict[str, str]:
    """Write what was asked for. `text_for` gives the settings as seen from their folder."""
    files = write_files(out, **contents, settings=("reading.toml", text_for(out))) if out else {}
    if save:
        write_file(save, text_for(save.parent))
        files["settings"] = save
    if files:
        terminal.say(f"\nWritten: {', '.join(map(str, files.values()))}")
    return {role: str(path) for role, path in files.items()}
