"""`parkgeo inspect` on a log of stays, payments, tickets or counts."""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING

from parkgeo.cli.terminal import result, say, show_table
from parkgeo.settings import Settings

if TYPE_CHECKING:
    from parkgeo.sources.records.observed import Log, Sites

_MEASURES = {
    "occupied": "occupancy",
    "arrived": "arrivals and stays",
    "paid": "paid time",
    "unpaid": "cars in violation",
    "overstayed": "time past the limit",
    "ticketed": "tickets",
}


def inspect_records(path: Path, settings: Settings, sites: "Sites | None") -> None:
    """Show how records are read. With no `sites`, they come from the meter file or the records."""
    from parkgeo.sources.records import read_records, sites_without_streets

    settings = settings.changed(records=(path,))
    sites = sites or sites_without_streets(settings)
    has_meters = not sites.meters.attrs.get("from_records")
    records = read_records(settings, sites)
    columns = defaultdict(list)
    for log in records.logs:
        _show(log, has_meters=has_meters)
        for role, name in log.columns.items():
            columns[role].append(name)
    blocks = {block for watch in records.measures.values() for block in set(watch.watched.block)}
    measured = ", ".join(_MEASURES[name] for name in records.measures)
    say(f"Measured on {len(blocks):,} of {len(sites.blocks):,} blocks: {measured}.")
    if not has_meters:
        say("Add --meters FILE to see which rows join to the city's meters.")
    result(
        kind=", ".join(dict.fromkeys(log.kind for log in records.logs)),
        records=sum(log.rows for log in records.logs),
        records_used=sum(log.used for log in records.logs),
        spaces=float(sites.blocks["spaces"].iloc[sorted(blocks)].sum()) if has_meters else None,
        columns={role: list(dict.fromkeys(names)) for role, names in columns.items()},
        doubts=[],
    )


def _show(log: "Log", *, has_meters: bool) -> None:
    say(f"{log.name}: {log.rows:,} rows of {log.kind}, of which {log.used:,} would be used.")
    period = f"on {log.first_day}"
    if log.last_day != log.first_day:
        period = f"from {log.first_day} to {log.last_day}"
    say(f"They are {period}" + (f", and join by {log.joined_by}.\n" if has_meters else ".\n"))
    show_table(("Role", "Column"), log.columns.items())
    if log.skipped:
        say("")
        show_table(("Skipped", "Why"), ((f"{n:,}", why) for why, n in log.skipped.items()))
    say("")
    for note in log.notes:
        say(f"Note: {note}")
    if log.notes:
        say("")
