"""The cards or sheets that tell an officer something new, and the people whose hours changed."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import pandas as pd

from parkgeo.analysis.comparison.blocks import BlockChanges
from parkgeo.analysis.comparison.compared_plan import ComparedPlan
from parkgeo.settings.notation import Shift

_OF_A_STOP = ["street", "from_street", "to_street", "side", "spaces", "time_limit", "paid_hours"]


@dataclass(frozen=True)
class Card:
    officer: int
    day: int
    weekday: str
    beats: tuple[str, ...]
    change: str = "none"
    """The first that holds of new, withdrawn, blocks, order, times, details and none."""


@dataclass(frozen=True)
class HoursChange:
    officer: int
    """Their number in the new plan, or in the old one if they have left."""
    old: dict[int, Shift]
    """By weekday, with 0 for Monday."""
    new: dict[int, Shift]
    name: str | None = None


class _Contents(NamedTuple):
    """What a card tells, from the largest kind of change to the smallest."""

    blocks: set[str]
    order: list[str]
    times: list[Any]
    details: list[Any]


def card_changes(old: ComparedPlan, new: ComparedPlan, blocks: BlockChanges) -> list[Card]:
    new_id = dict(zip(blocks.kept["old_id"], blocks.kept["block_id"], strict=True))
    before, now = _cards(old, new_id), _cards(new, {own: own for own in new.assigned["block_id"]})
    cards = []
    for key, (card, told) in (before | now).items():
        if key in before and key in now:
            parts = zip(told._fields, before[key][1], told, strict=True)
            change = next((name for name, one, other in parts if one != other), "none")
        else:
            change = "new" if key in now else "withdrawn"
        cards.append(replace(card, change=change))
    return sorted(cards, key=lambda card: (card.officer, card.day))


def _cards(plan: ComparedPlan, ids: dict[str, str]) -> dict[Any, tuple[Card, _Contents]]:
    """Return each card by officer, weekday and week, with its blocks under these `ids`."""
    duty = ["officer", "day"]
    tours = plan.layer("tours", *duty, "weekday", "route_id", "start_h", "end_h", "miles")
    visits = plan.layer("visits", *duty, "block_id", "time_h", "time", *_OF_A_STOP[:5])
    visits = visits.merge(plan.assigned[["block_id", *_OF_A_STOP[5:]]], how="left")
    visits = visits.assign(block_id=visits["block_id"].map(ids)).sort_values("time_h")
    # A missing value would differ even from itself.
    visits = visits[[*duty, "block_id", "time", *_OF_A_STOP]].astype(object).fillna("")
    breaks = plan.layer("breaks", *duty, "start_h", "end_h")
    roster = plan.layer("roster", *duty, "start_h", "end_h") if plan.is_week else None
    stops_of, breaks_of = (dict(list(own.groupby(duty))) for own in (visits, breaks))
    hours_of = {} if roster is None else dict(list(roster.groupby(duty)))
    cards = {}
    for (officer, day), own in tours.sort_values("start_h").groupby(duty):
        stops = stops_of.get((officer, day), visits[:0])
        hours = hours_of.get((officer, day))
        shift = plan.setting("shift") if hours is None else str(Shift(*_hours(hours)[0]))
        spans = _hours(own) + _hours(breaks_of.get((officer, day), breaks[:0]))
        named = own.filter(["beat_id" if plan.unit == "beat" else "route_id", "name", "home_beat"])
        told = _Contents(
            blocks=set(stops["block_id"]),
            order=stops["block_id"].tolist(),
            times=[shift, stops["time"].tolist(), [[round(60 * h) for h in s] for s in spans]],
            details=[
                stops[_OF_A_STOP].to_numpy().tolist(),
                named.dropna(axis=1).to_numpy().tolist(),
                # A tour of another length takes other streets between the same blocks.
                own["miles"].round(2).tolist(),
            ],
        )
        weekday, beats = own["weekday"].iloc[0], tuple(dict.fromkeys(own.get("beat_id", ())))
        card = Card(int(officer), int(day), weekday, beats)
        cards[officer, weekday, (day - 1) // 7] = card, told
    return cards


def _hours(table: pd.DataFrame) -> list[list[float]]:
    return table[["start_h", "end_h"]].to_numpy().tolist()


def hours_changes(old: ComparedPlan, new: ComparedPlan) -> list[HoursChange] | None:
    """People are known by name where both rosters have names, and otherwise by number."""
    if not (old.is_week and new.is_week):
        return None
    rosters = [own.layer("roster", "officer", "day", "start_h", "end_h") for own in (old, new)]
    by_name = all("name" in roster for roster in rosters)
    before, now = (_weeks(roster, by_name=by_name) for roster in rosters)
    changes = (
        HoursChange(
            number,
            before.get(who, (0, {}))[1],
            now.get(who, (0, {}))[1],
            name=who if isinstance(who, str) else None,
        )
        for who, (number, _) in (before | now).items()
    )
    return sorted((own for own in changes if own.old != own.new), key=lambda own: own.officer)


def _weeks(roster: pd.DataFrame, *, by_name: bool) -> dict[Any, tuple[int, dict[int, Shift]]]:
    weeks: dict[Any, tuple[int, dict[int, Shift]]] = {}
    for number, own in roster.groupby("officer"):
        name = own["name"].iloc[0] if by_name else None
        days = {duty.day - 1: Shift(duty.start_h, duty.end_h) for duty in own.itertuples()}
        weeks[number if pd.isna(name) or name in weeks else name] = int(number), days
    return weeks
