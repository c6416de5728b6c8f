"""For each officer and day, a sheet or card to follow, with its GPX and CSV. And a roster."""

import math
from collections import Counter
from itertools import groupby
from pathlib import Path
from typing import Any

from markupsafe import Markup

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.sheets import wording
from parkgeo.outputs.sheets.days import Day, Days
from parkgeo.outputs.sheets.directions import Directions
from parkgeo.outputs.sheets.lines import lines_of
from parkgeo.outputs.sheets.paper import lay_out
from parkgeo.outputs.sheets.sketch import Sketcher
from parkgeo.outputs.sheets.terms import posted_hours
from parkgeo.outputs.sheets.tracks import track_writer
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import Shift
from parkgeo.units import METRES_PER_MILE

_WINDING = 1.4
"""How much longer the streets are than a straight line."""
_MOST_BUSY = 5
_BLOCKS_TO_ONE_BUSY = 4


def write_sheets(plan: Plan, folder: Path, roster: str = "index.html") -> None:
    """Write every day's files. Each page links to `roster`, an address from this folder."""
    days, duties = Days(plan), []
    sketcher = Sketcher(days.streets, plan.settings)
    write_track = track_writer(plan, days.streets)
    directions = Directions(plan.settings, days.depot, days.streets.own_names)
    blocks = plan.blocks.set_index("block_id")
    tickets = (blocks["spaces"] * blocks["violation"] * blocks["frequency"]).to_dict()
    hours = blocks["paid_hours"].to_dict()
    for date, of_date in groupby(days, lambda day: day.duty.date):
        bodies = []
        for day in of_date:
            path = folder / day.duty.path
            path.parent.mkdir(parents=True, exist_ok=True)
            write_track(day, path)
            busy = _busy(day, tickets)
            lines = lines_of(day, directions, frozenset(busy))
            paper = lay_out(lines)
            maps = sketcher.maps(day, busy, paper.map_height)
            body = render(
                "sheets/card.html",
                plan=plan,
                day=day,
                paper=paper,
                is_later=lines[0].kind != "start",
                landmarks=[line for line in lines if line.kind in ("start", "break", "finish")],
                maps=maps,
                north=lambda own: wording.north([each["backdrop"].frame.north for each in own]),
                usual=_usual(day, plan.settings.shift, hours),
                spells=wording.spells(day.duty),
                turn_home=wording.minute(_turn_home_h(plan, days, day)),
                shift_start=wording.minute(plan.settings.shift.start),
                shift_end=wording.minute(plan.settings.shift.end),
                has_two_names=any(" / " in "".join(line.words) for line in lines),
                has_lots=any(step.check and step.check.lot for step in day.steps.values()),
                has_busy=bool(busy),
                roster="../" * day.duty.path.count("/") + roster,
            )
            bodies.append(Markup(body))
            duties.append(day.duty)
            _write_page(path.with_suffix(".html"), f"{day.duty.title}, {date}", bodies[-1:])
        _write_page(path.with_name("all.html"), f"All officers, {date}", bodies)
    beats = {} if plan.beats is None else {beat.beat_id: beat for beat in plan.beats.itertuples()}
    index = render("sheets/index.html", plan=plan, duties=duties, beats=beats, clock=wording.minute)
    (folder / "index.html").write_text(index, encoding="utf-8")


def _usual(day: Day, shift: Shift, hours: dict[Any, Any]) -> str:
    """Return the day's usual terms, with the hours that most of those meters show."""
    posted = Counter(
        posted_hours(hours[block_id], day.duty.weekday, shift)
        for step in day.steps.values()
        if step.check and step.check.terms.hours == day.usual.hours
        for block_id in step.check.block_ids
    )
    paid = wording.paid(day.usual.hours, shift)
    shown = wording.periods(posted.most_common(1)[0][0])
    if day.usual.hours:
        paid = f"{paid} (most signs say {shown})" if len(posted) > 1 else f"paid {shown}"
    return wording.in_full(wording.sentences([paid, wording.limit_terms(day.usual.limits)]))


def _turn_home_h(plan: Plan, days: Days, day: Day) -> float:
    """Return a round time by which to leave even the day's farthest step for the depot."""
    settings, streets = plan.settings, days.streets
    ends = (streets.head(step.arcs[-1]) for step in day.steps.values() if step.arcs)
    miles = _WINDING * max(map(abs, map(streets.point, ends)), default=0) / METRES_PER_MILE
    mph = (settings.lift_mph if day.duty.beat_ids else None) or settings.speed_mph
    return math.floor((settings.shift.end - miles / mph) * 12) / 12


def _busy(day: Day, tickets: dict[Any, float]) -> set[Any]:
    """Return the ids of the blocks of a beat that are expected to give the most tickets."""
    if not day.duty.beat_ids:
        return set()
    own = {visit.block_id for work in day.work for visit in work.visits}
    ranked = sorted(sorted(own), key=lambda block_id: -tickets[block_id])
    most = ranked[: min(len(own) // _BLOCKS_TO_ONE_BUSY, _MOST_BUSY)]
    return {block_id for block_id in most if tickets[block_id] > 1.1 * tickets[ranked[-1]]}


def _write_page(path: Path, title: str, bodies: list[Markup]) -> None:
    path.write_text(render("sheets/page.html", title=title, bodies=bodies), encoding="utf-8")
