"""`parkgeo inspect`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from parkgeo.cli import terminal
from parkgeo.cli.inspect_records import inspect_records
from parkgeo.cli.options import with_settings
from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.staging import require_replaceable, require_writable, write_file, write_files

if TYPE_CHECKING:
    from parkgeo.outputs.inspection.figures import Inspection
    from parkgeo.sources.records.observed import Sites

_OPTIONS = {
    *("meters", "crs", "layer", "columns", "join", "vocabulary", "strict", "day", "shift"),
    *("city", "streets", "boundary", "max_snap_m", "mode"),
    *("record_columns", "timezone", "date_order", "offences"),
}
_File = Annotated[
    Path | None, typer.Argument(metavar="FILE", help="The city's meter file, or its records.")
]
_Save = Annotated[
    Path | None,
    typer.Option(metavar="FILE.toml", help="Save the reading as settings, to correct and reuse."),
]
_Out = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="Write those settings and a layer of the records here."),
]


@with_settings(without=Settings.model_fields.keys() - _OPTIONS)
def inspect(
    settings: Settings,
    file: _File = None,
    rows: Annotated[int, typer.Option(metavar="N", min=0, help="Parsed rows to show.")] = 5,
    save: _Save = None,
    out: _Out = None,
) -> None:
    """Show how meters or records are read, what is in doubt and what would be skipped."""
    file = file or settings.meters
    if file is None:
        raise InputError("Name the meter file: parkgeo inspect FILE.")
    if _is_log(file, settings):
        inspect_records(file, settings, _sites(settings))
        return
    settings = settings.changed(meters=file)
    require_writable(out, "inspect", settings.input_files)
    if save:
        if save.suffix.lower() != ".toml":
            raise InputError(f"--save writes a settings file, so end {save.name} with .toml.")
        require_replaceable(save, "--save")
    found = _read(settings)
    _show(file.name, found, rows)
    files = _write(found, settings, save, out)
    terminal.result(**found.figures(), files={role: str(path) for role, path in files.items()})
    if found.doubts and settings.strict:
        raise InputError("--strict stops at a doubt about the meters. Settle those above.")


def _is_log(file: Path, settings: Settings) -> bool:
    from parkgeo.sources.records import is_log

    return "kind" in settings.record_columns or is_log(file)


def _sites(settings: Settings) -> "Sites | None":
    if not (settings.streets or settings.city or settings.example):
        return None

    from parkgeo.pipeline.place import find_place
    from parkgeo.pipeline.today.evidence import sites_of

    place = find_place(settings)
    return sites_of(place.blocks, place.meters)


def _read(settings: Settings) -> "Inspection":
    """Also shows the doubts, so that they come first."""
    from parkgeo.outputs.inspection.figures import Inspection
    from parkgeo.sources.meters import read_meters
    from parkgeo.sources.meters.doubts import doubts_about

    # No fine or wage is set against the prices here, so their defaults are in no doubt.
    settings = settings.changed(fine=settings.fine, wage=settings.wage, strict=False)
    if not (settings.streets or settings.city or settings.example):
        meters = read_meters(settings)
        for text in (doubts := doubts_about(meters, settings)):
            terminal.doubt(text)
        return Inspection(meters, doubts, meters.records)

    from parkgeo.pipeline.place import find_place

    place = find_place(settings.changed(paid_zone=None, demand=None, records=None))
    extent = place.network.edges.to_crs(place.meters.crs).total_bounds
    meters = read_meters(settings, near=tuple(extent))
    return Inspection(meters, place.doubts, place.meters, place.blocks["spaces"].sum())


def _show(name: str, found: "Inspection", rows: int) -> None:
    from parkgeo.outputs.inspection import tables

    terminal.say(("\n" if found.doubts else "") + tables.headline(name, found))
    for header, lines in (
        (tables.ROLES_HEADER, tables.roles(found)),
        (tables.EXAMPLES_HEADER, tables.examples(found, rows)),
        (tables.SKIPS_HEADER, tables.skips(found)),
    ):
        if lines:
            terminal.say("")
            terminal.show_table(header, lines)
    if found.meters.notes:
        terminal.say("\n" + "\n".join(f"Note: {note}" for note in found.meters.notes))
    if found.spaces_on_blocks is None:
        terminal.say("\nAdd --streets FILE or --city NAME to find the meters far from any street.")


def _write(
    found: "Inspection", settings: Settings, save: Path | None, out: Path | None
) -> dict[str, Path]:
    from parkgeo.outputs.inspection.settings_file import settings_text

    files = {}
    if out:
        from parkgeo.outputs.gis.geopackage import write_geopackage

        layer = partial(write_geopackage, {"inspection": found.layer()})
        text = settings_text(found, settings, out)
        files = write_files(out, layers=("inspection.gpkg", layer), settings=("reading.toml", text))
    if save:
        write_file(save, settings_text(found, settings, save.parent))
        files["settings"] = save
    if files:
        terminal.say(f"\nWritten: {', '.join(map(str, files.values()))}")
    return files
