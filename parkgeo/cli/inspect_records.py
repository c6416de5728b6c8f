"""`parkgeo inspect` on a log of stays, payments, tickets or counts."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any, NamedTuple

from parkgeo.settings import Settings

if TYPE_CHECKING:
    from parkgeo.outputs.inspection.card import Card
    from parkgeo.sources.doubts import Doubt
    from parkgeo.sources.records.observed import Log

_MEASURES = {
    "occupancy": "occupancy",
    "counted_arrivals": "arrivals and stays",
    "paid_occupancy": "paid time",
    "violation_share": "violations",
    "tickets": "tickets",
}


class InspectedRecords(NamedTuple):
    logs: tuple["Log", ...]
    cards: list["Card"]
    doubts: tuple["Doubt", ...]
    closing: str
    """What the logs measure together."""
    figures: dict[str, Any]
    """For a calling program."""


def inspect_records(settings: Settings) -> InspectedRecords:
    """Read and fit the records, since some misreadings show only in the result."""
    from parkgeo.api.calibrate import calibrate
    from parkgeo.outputs.inspection.card import log_card
    from parkgeo.pipeline.today.plausibility import doubts_about_records

    fit = calibrate(settings.changed(strict=False))
    has_meters, doubts = not fit.sites.meters.attrs.get("from_records"), doubts_about_records(fit)
    blocks = fit.sites.blocks[fit.watched.any(axis=(1, 2))]
    measured = ", ".join(words for name, words in _MEASURES.items() if name in fit.counted)
    closing = f"Measured on {len(blocks):,} of {len(fit.sites.blocks):,} blocks: {measured}."
    if not has_meters:
        closing += "\nAdd --meters FILE to see which rows join to the city's meters."
    columns = defaultdict(list)
    for log in fit.logs:
        for role, name in log.columns.items():
            columns[role].append(name)
    figures = {
        "kind": ", ".join(dict.fromkeys(log.kind for log in fit.logs)),
        "records": sum(log.rows for log in fit.logs),
        "records_used": sum(log.used for log in fit.logs),
        "spaces": float(blocks["spaces"].sum()) if has_meters else None,
        "columns": {role: list(dict.fromkeys(names)) for role, names in columns.items()},
        "doubts": [doubt.text for doubt in doubts],
    }
    cards = [log_card(log, has_meters=has_meters) for log in fit.logs]
    return InspectedRecords(fit.logs, cards, doubts, closing, figures)
