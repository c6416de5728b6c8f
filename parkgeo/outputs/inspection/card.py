"""The card that shows a reading: the user's own rows beside what was made of them, and totals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.inspection import tables
from parkgeo.outputs.inspection.figures import Inspection
from parkgeo.pipeline.plan import Plan
from parkgeo.sources.records.observed import FIRST_MONDAY, Example, Log

_COUNTED_AS = {
    "meter": "meter offense",
    "time limit": "time-limit offense",
    "unclear": "other (unclear)",
    "other": "other",
}


class Section(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    @property
    def is_of_rows(self) -> bool:
        """Whether its first column quotes the user's own rows."""
        return self.header[0] == tables.EXAMPLES_HEADER[0]


@dataclass(frozen=True)
class Card:
    name: str
    totals: tuple[str, ...]
    """Sentences with the figures that a manager knows by heart."""
    sections: tuple[Section, ...]
    notes: tuple[str, ...]


def meter_card(name: str, found: Inspection, rows: int = 5) -> Card:
    sections = (
        Section("Some of your rows", tables.EXAMPLES_HEADER, tables.examples(found, rows)),
        Section("Columns", tables.ROLES_HEADER, tables.roles(found)),
        Section("Rows left out", tables.SKIPS_HEADER, tables.skips(found)),
    )
    totals = (tables.headline(name, found), *_unused(found.meters.unused))
    return Card(name, totals, tuple(s for s in sections if s.rows), found.meters.notes)


def log_card(log: Log, *, has_meters: bool = True) -> Card:
    period = f"from {log.first_day} to {log.last_day}" if log.days > 1 else f"on {log.first_day}"
    things = {"citations": "meter and time-limit tickets"}.get(log.kind, log.kind)
    totals = (
        f"{log.name}: {log.rows:,} rows of {log.kind}, of which {log.used:,} would be used.",
        f"They are {period}" + (f", and join by {log.joined_by}." if has_meters else "."),
        f"That is {log.used / max(log.days, 1):,.0f} {things} a day, on the days that have any.",
        *_unused(log.unused),
    )
    offenses = [
        (
            o.description or ("" if o.code else "(rare or unnamed)"),
            o.code,
            f"{o.tickets:,}",
            _COUNTED_AS[o.counted_as],
        )
        for o in log.offenses
    ]
    skips = [(f"{rows:,}", reason) for reason, rows in log.skipped.items()]
    sections = (
        Section(
            "Some of your rows",
            ("Your row", "Time", "Block", "Read as"),
            _log_rows(log.examples),
        ),
        Section("Offenses", ("Offense", "Code", "Tickets", "Counted as"), offenses),
        Section("Columns", ("Role", "Column"), list(log.columns.items())),
        Section("Rows left out", ("Skipped", "Why"), skips),
    )
    return Card(log.name, totals, tuple(s for s in sections if s.rows), log.notes)


def cards_page(cards: Iterable[Card], doubts: Sequence[str]) -> str:
    return render("inspection/page.html", cards=list(cards), doubts=doubts)


def plan_page(plan: Plan) -> str:
    """Return the page with a card for each file that a plan was made from."""
    logs = plan.today.logs if plan.today else ()
    cards = [log_card(log) for log in logs]
    if plan.meters_as_read:
        found = Inspection(plan.meters_as_read, plan.doubts, plan.meters, plan.spaces)
        name = plan.settings.meters.name if plan.settings.meters else "Paid parking"
        cards.insert(0, meter_card(name, found))
    doubts = (*plan.doubts, *(doubt.text for log in logs for doubt in log.doubts))
    return cards_page(cards, list(dict.fromkeys(doubts)))


def _log_rows(examples: Sequence[Example]) -> list[tuple[str, ...]]:
    """Return a few rows in use that differ in their outcome, block and time, and two left out."""
    starts = pd.Series([example.figures["start"] for example in examples], dtype=float)
    made = pd.DataFrame(
        {
            "outcome": [*map(_outcome, examples)],
            "place": [example.place for example in examples],
            "day": starts // 24,
            "hour": starts % 24 // 6,
        }
    )
    is_used = np.array([not example.skip_reason for example in examples], dtype=bool)
    chosen = tables.differing(made[is_used], 4) + tables.differing(made[~is_used], 2)
    return [
        (tables.as_written(e.cells), _when(e.figures["start"]), e.place or "none", _outcome(e))
        for e in map(examples.__getitem__, chosen)
    ]


def _when(hours: float) -> str:
    if np.isnan(hours):
        return "unreadable"
    moment = datetime.combine(FIRST_MONDAY, time()) + timedelta(seconds=round(3600 * hours))
    return f"{moment:%a %Y-%m-%d %H:%M}"


def _outcome(example: Example) -> str:
    figures = example.figures
    if example.skip_reason:
        return f"left out: {example.skip_reason}"
    if example.offense:
        fine = f", fine {figures['fine']:g}" if figures["fine"] > 0 else ""
        return _COUNTED_AS[example.offense.counted_as] + fine
    if "end" in figures:
        return f"{60 * (figures['end'] - figures['start']):,.0f} minutes"
    counts = (name for name in ("occupied", "paid", "unpaid") if name in figures)
    return ", ".join(f"{figures[name]:.4g} {name}" for name in counts)


def _unused(columns: Mapping[str, str]) -> list[str]:
    named = ", ".join(f'"{column}" ({look})' for column, look in columns.items())
    return [f"Not used, though their values could matter: {named}."] if named else []
