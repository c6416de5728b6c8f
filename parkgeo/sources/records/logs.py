"""Sort files into logs, and read each into rows with a place and a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.sources.meters import prices
from parkgeo.sources.meters.paid_hours import HOURS_CLUES
from parkgeo.sources.moments import is_dated
from parkgeo.sources.records import citations, counts, payments, stays
from parkgeo.sources.records.clocks import read_times
from parkgeo.sources.records.examples import choose_examples
from parkgeo.sources.records.files import LogFile, files_in, peek
from parkgeo.sources.records.ids import id_columns
from parkgeo.sources.records.joins import place_columns
from parkgeo.sources.records.kinds import IncompleteLogError, Layout, NotALogError, recognise
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.roles import PERSONAL, PERSONAL_ROLES
from parkgeo.sources.records.rows import Rows
from parkgeo.sources.records.units import OFF_PLAN, UNKNOWN
from parkgeo.sources.records.zones import Where
from parkgeo.sources.roles import choose_roles
from parkgeo.sources.tables import Table, find_column
from parkgeo.sources.tables.columns import is_named, squeezed
from parkgeo.sources.tables.database import database
from parkgeo.sources.tables.table import listing
from parkgeo.sources.vocabulary import extended
from parkgeo.units import Floats, Ints

_READERS = {
    "stays": stays,
    "overstays": stays,
    "transactions": payments,
    "citations": citations,
    "counts": counts,
}
_FILES_SAMPLED = 12


@dataclass(frozen=True, eq=False)
class Source:
    """Files with the same columns, which make one log."""

    name: str
    files: list[LogFile]
    top: Table
    layout: Layout
    notes: tuple[str, ...]


def is_log(path: Path, settings: Settings | None = None) -> bool:
    """Whether a file holds records of what drivers do, or a folder holds such a file."""
    with extended(settings.vocabulary if settings else ()):
        try:
            sources = _sources_in(Path(path), {}, most=_FILES_SAMPLED)
        except InputError as error:
            return isinstance(error, IncompleteLogError)
        return not all(map(_is_inventory, sources))


def _is_inventory(source: Source) -> bool:
    """A meter file may say when each meter was surveyed, but it lists each only once."""
    top, columns = source.top, source.layout.columns
    if columns.keys() & {"ticket", "event"} or is_named(
        columns.get("offence", ""), ".*<offense>.*"
    ):
        return False
    terms = choose_roles(top, {"price": prices.CLUES, "hours": HOURS_CLUES}, columns.values())
    # An inventory's hours of operation are few, where a log's times are many.
    starts = top.sample(columns["start"])
    if len(set(starts)) < min(len(starts) / 3, 12) and top.share(columns["start"], is_dated) == 0:
        return source.layout.kind != "counts"
    is_of_drivers = is_named(columns["start"], ".*(<arrival>|<paying>|event).*")
    if not any(terms.values()) and (is_of_drivers or source.layout.kind in ("counts", "citations")):
        return False
    return all(top.text(name).dropna().is_unique for name in id_columns(top)[:1])


def find_sources(paths: Sequence[Path], settings: Settings) -> list[Source]:
    given = settings.record_columns
    distinct = {path.resolve(): path for path in paths}.values()
    sources = _joined([source for path in distinct for source in _sources_in(path, given)])
    for role, name in given.items():
        is_column = role not in ("kind", "meter_id") and name.lower() != "none"
        if is_column and role not in PERSONAL_ROLES and is_named(name, f".*({PERSONAL}).*"):
            raise InputError(
                f'"{name}" looks like a column about people, which parkgeo never shows or joins '
                f"by. If it does hold the {role}, rename it in the file."
            )
        if is_column and not any(find_column(source.top, name) for source in sources):
            raise InputError(f'The records have no column "{name}" for --record-column {role}.')
    return sources


def _sources_in(path: Path, given: dict[str, str], most: int | None = None) -> list[Source]:
    groups: dict[object, list[LogFile]] = {}
    passed_over, errors = [], []
    for file_path in files_in(path)[:most]:
        try:
            file = peek(file_path)
        except InputError as error:
            passed_over.append(file_path.name)
            errors.append(error)
            continue
        groups.setdefault(_form(file), []).append(file)
    found = []
    for files in groups.values():
        top, first = _top_of(files), files[0].path
        try:
            hint = f"{path.name} {first.name}" if len(files) > 1 else first.name
            found.append((files, top, recognise(top, given, hint)))
        except NotALogError as error:
            passed_over += [file.path.name for file in files]
            errors.insert(0, error)
    if not found:
        raise errors[0] if errors else InputError(f"{path} holds no files. Check --records.")
    note = f"Passed over in {path.name}, as no records or unreadable: {listing(passed_over)}."
    sources: list[Source] = []
    for files, top, layout in found:
        name = files[0].path.name
        if len(files) > 1:
            name = path.resolve().name if len(found) == 1 else f"{name} and {len(files) - 1} more"
        notes = (*files[0].top.notes, *([note] if passed_over and not sources else []))
        sources.append(Source(name, files, top, layout, notes))
    return sources


def _form(file: LogFile) -> object:
    names = frozenset(map(squeezed, file.top.columns))
    has_share = any("occupancy" in name for name in names)
    return names, has_share and counts.measure_in_name(file.path.name)


def _joined(sources: list[Source]) -> list[Source]:
    """Like files of one folder are one log even when named one by one, as QGIS names them."""
    groups: dict[object, list[Source]] = {}
    for source in sources:
        first, layout = source.files[0], source.layout
        key = first.path.parent, _form(first), layout.kind, frozenset(layout.columns.items())
        groups.setdefault(key if len(source.files) == 1 else source, []).append(source)
    joined = []
    for head, *rest in groups.values():
        files = [file for source in (head, *rest) for file in source.files]
        name = f"{head.name} and {len(rest)} more"
        joined.append(replace(head, name=name, files=files, top=_top_of(files)) if rest else head)
    return joined


def _top_of(files: list[LogFile]) -> Table:
    if len(files) == 1:
        return files[0].top
    first = files[0].top
    names = {squeezed(name): name for name in first.columns}
    tops = [file.top for file in files[:: len(files) // _FILES_SAMPLED + 1]]
    cells = [top.cells.head(500).rename(columns=lambda c: names[squeezed(c)]) for top in tops]
    return Table(first.name, pd.concat(cells, ignore_index=True), header=first.header)


def readings(sources: Sequence[Source], settings: Settings) -> Iterator[Reading]:
    """Each log in turn, with the rows that are not about parking at meters already skipped."""
    for source in sources:
        top, layout = source.top, source.layout
        # Of ticket numbers, only the fingerprints are needed.
        read = [name for role, name in layout.columns.items() if role != "ticket"]
        kept = [*read, *id_columns(top), *place_columns(top).values()]
        personal = [name for role, name in layout.columns.items() if role in PERSONAL_ROLES]
        with database() as connection:
            rows = Rows(connection, source.files, kept, personal)
            reading = Reading(source.name, layout.kind, top, rows, dict(layout.columns), settings)
            reading.file_name = source.files[0].path.name
            reading.notes += [*source.notes, *rows.notes]
            reading.doubts += layout.doubts
            reading.skip("a damaged line", rows.fingerprints() == 0)
            _READERS[layout.kind].screen(reading)
            yield reading


def timed(reading: Reading, where: Where) -> dict[str, Floats]:
    times = read_times(reading, where)
    reading.skip("no readable date and time", np.isnan(times["start"]))
    return times


def entries(
    reading: Reading, times: dict[str, Floats], unit: Ints, terms: pd.DataFrame
) -> pd.DataFrame:
    """Return the rows in use, and every valid ticket, indexed by their position in the log."""
    is_tickets = reading.kind == "citations"
    if not is_tickets:
        _skip_unplaced(reading, unit)
    require_rows(reading)
    columns = _READERS[reading.kind].read(
        reading, times, unit if is_tickets else unit.clip(min=0), terms
    )
    times.clear()
    columns |= {"unit": unit, "fingerprint": reading.rows.fingerprints()}
    kept = np.flatnonzero(reading.in_use).astype(np.int32)
    if is_tickets:
        citations.tell_repeats_apart(reading, columns["fingerprint"])
        reading.skip("another offence", ~columns["is_counted"])
        _skip_unplaced(reading, unit)
    require_rows(reading)
    reading.examples = choose_examples(reading, columns, terms["place"])
    rows = slice(None) if len(kept) == len(reading) else kept  # A slice copies nothing.
    return pd.DataFrame({name: columns.pop(name)[rows] for name in list(columns)}, kept, copy=False)


def _skip_unplaced(reading: Reading, unit: Ints) -> None:
    lack = (
        "no such meter or place in the meter file" if reading.has_meter_file else "names no place"
    )
    reading.skip(lack, unit == UNKNOWN)
    reading.skip("at a meter that is on no block", unit == OFF_PLAN)


def require_rows(reading: Reading) -> None:
    if not reading.in_use.any():
        reasons = "; ".join(f"{n:,}: {reason}" for reason, n in reading.skipped.items())
        raise InputError(
            f"No row of {reading.name} can be used as {reading.kind} ({reasons or 'it is empty'}). "
            "Check the file, or correct its reading with --record-column ROLE=NAME."
        )
