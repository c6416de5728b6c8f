"""A comparison in rows, for the page and the terminal."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from parkgeo.analysis.comparison.cards import Card, HoursChange
from parkgeo.analysis.comparison.compared_plan import ComparedPlan
from parkgeo.analysis.comparison.result import Comparison
from parkgeo.analysis.comparison.tickets import TicketCheck
from parkgeo.outputs.common import words
from parkgeo.outputs.comparison import text
from parkgeo.settings import flag
from parkgeo.settings.notation import Shift, day_names

Row = tuple[str, ...]

FIGURE_HEADER = ("", "Old", "New", "Change")
CARD_CHANGES = {
    "new": "New",
    "blocks": "Other blocks",
    "order": "Another order or number of visits",
    "times": "Other times",
    "details": "Other names, spaces, terms or streets",
}
_FILE_CHANGES = {
    "none": "Same contents",
    "changed": "Changed",
    "added": "Added",
    "removed": "No longer used",
    "unknown": "No checksum to tell by",
}
_SHOWN: dict[str, tuple[str, Callable[[float], str]]] = {
    "staff": ("People to employ", words.whole),
    "fte": ("FTE", "{:,.1f}".format),
    "officers": ("Officers on the busiest day", words.whole),
    "violation_share": ("Share of spaces in violation", words.percent),
    "expected_violations": ("Spaces in violation at any moment", "{:,.1f}".format),
    "blocks": ("Blocks", words.whole),
    "spaces": ("Spaces", words.whole),
}


def figures(comparison: Comparison) -> list[Row]:
    old, new = comparison.old.settings, comparison.new.settings
    cost = comparison.figures["cost_per_year"]
    change = _signed(cost.change, lambda amount: words.money(amount, new, 0))
    amounts = words.money(cost.old, old, 0), words.money(cost.new, new, 0)
    rows: list[Row] = [("Cost a year", *amounts, change if old.currency == new.currency else "")]
    for name, (label, show) in _SHOWN.items():
        own = comparison.figures[name]
        before, now = ("not recorded" if value is None else show(value) for value in own)
        change = _signed(own.change, show).replace("%", " points")
        rows.append((label, before, now, "none" if before == now and change else change))
    return rows


def _signed(change: float | None, show: Callable[[float], str]) -> str:
    if change is None:
        return ""
    size = show(abs(change))
    return "none" if size == show(0) else f"{'+' if change > 0 else '−'}{size}"


def settings(comparison: Comparison) -> list[Row]:
    return [(flag(c.name), _setting(c.old), _setting(c.new)) for c in comparison.settings]


def _setting(used: dict[str, Any]) -> str:
    if used.get("value") in (None, [], {}):
        return "not set"
    spread = f"{_value(used['low'])} to {_value(used['high'])}, " if _varies(used) else ""
    return f"{_value(used['value'])} ({spread}{used['source']})"


def _varies(used: dict[str, Any]) -> bool:
    return used.get("low") != used.get("high")


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, dict):
        return ", ".join(f"{role}={name}" for role, name in value.items())
    if isinstance(value, list):
        return ", ".join(map(_value, value))
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def input_files(comparison: Comparison) -> list[Row]:
    return [
        (flag(own.setting), ", ".join(own.old), ", ".join(own.new), _FILE_CHANGES[own.change])
        for own in comparison.input_files
    ]


def blocks(comparison: Comparison) -> dict[str, tuple[Row, list[Row]]]:
    """Return a header and rows for each kind of change that there is."""
    old, new, changes = comparison.old, comparison.new, comparison.blocks

    def listed(table: pd.DataFrame, *owners: tuple[ComparedPlan, str]) -> list[Row]:
        return [
            (
                block.block_id,
                f"{block.street} {words.whereabouts(block)}".strip(),
                words.whole(block.spaces),
                *(text.owner(plan, getattr(block, column)) for plan, column in owners),
            )
            for block in table.fillna(
                dict.fromkeys(("street", "from_street", "to_street"), "")
            ).itertuples()
        ]

    header = ("Block", "Where", "Spaces")
    kinds: dict[str, tuple[Row, list[Row]]] = {
        "added": ((*header, "To"), listed(changes.added, (new, "owner"))),
        "removed": ((*header, "From"), listed(changes.removed, (old, "owner"))),
        "moved": (
            (*header, "From", "To"),
            listed(changes.moved, (old, "old_owner"), (new, "owner")),
        ),
    }
    return {kind: table for kind, table in kinds.items() if table[1]}


def grouped(cards: Iterable[Card]) -> dict[tuple[int, str], list[Card]]:
    """Return an officer's cards that changed in the same way together."""
    groups = defaultdict(list)
    for card in cards:
        groups[card.officer, card.change].append(card)
    return groups


def day(card: Card) -> str:
    return card.weekday[:3].title() + f" (day {card.day})" * (card.day > 7)


def beats(cards: Iterable[Card]) -> str:
    names = {beat for card in cards for beat in card.beats}
    return ", ".join(sorted(names, key=lambda name: (len(name), name)))


def people(changes: Iterable[HoursChange]) -> list[Row]:
    return [
        (words.officer(own.officer, own.name), _week(own.old), _week(own.new)) for own in changes
    ]


def _week(week: dict[int, Shift]) -> str:
    days = defaultdict(list)
    for weekday, hours in sorted(week.items()):
        days[hours].append(weekday)
    worked = "; ".join(f"{day_names(own)} {hours}" for hours, own in days.items())
    return (
        f"{worked} ({sum(own.hours for own in week.values()):g} h)" if week else "Not on the roster"
    )


def tickets(comparison: Comparison, check: TicketCheck) -> tuple[Row, list[Row]]:
    new, table = comparison.new, check.by_owner
    counts: list[Any] = [
        (text.owner(new, name), *rest) for name, *rest in table.itertuples(index=False)
    ]
    counts.append(("All", table["blocks"].sum(), check.predicted, check.observed))
    return (new.unit.title(), "Blocks", "Predicted", "Observed", "Observed / predicted"), [
        (name, *map(words.whole, (n, due, seen)), f"{seen / due:,.0%}" if due >= 0.5 else "")
        for name, n, due, seen in counts
    ]
