"""The morning's question: some officers are off, so who covers what?"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from parkgeo.analysis.week.assembly import WeekPlanner
from parkgeo.analysis.what_if import WhatIf
from parkgeo.errors import InputError
from parkgeo.outputs.cover.files import write_cover
from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.pipeline.revision.loops import StoredLoops
from parkgeo.pipeline.revision.roster import StoredRoster
from parkgeo.pipeline.revision.settings import at_stored_depot
from parkgeo.pipeline.week.cover import Cover, covering
from parkgeo.pipeline.week.demand import WeekDemand
from parkgeo.pipeline.week.result import WeekShift
from parkgeo.pipeline.week.tables import post_table
from parkgeo.progress import step
from parkgeo.settings import WEEKDAYS, Settings
from parkgeo.settings.notation import parse_weekday
from parkgeo.settings.unused import settings_in_effect
from parkgeo.shifts.week.slots import WEEK_SLOTS, DayShift, spans
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import fold
from parkgeo.staging import require_writable


def cover(
    plan: str | Path,
    absent: Iterable[int | str] | int | str,
    *,
    day: str | None = None,
    out: str | Path | None = None,
) -> Cover:
    """Share out the work of the `absent`, by their numbers or names, from the folder of a plan.

    `day` is a weekday, and by default today's. With `out`, write the new cards there.
    """
    earlier = EarlierPlan.read(plan)
    weekday = date.today().weekday() if day is None else parse_weekday(day)
    settings = at_stored_depot(Settings(**earlier.given))
    require_writable(out, "cover", [*settings.input_files, earlier.folder / "plan.gpkg"])
    if out is not None and Path(out).resolve() == earlier.folder.resolve():
        raise InputError("The day's cards would replace the plan's own. Choose another --out.")
    shift = DayShift(weekday, *settings.shift)
    week = WeekDemand.of(settings_in_effect(_as_a_week(settings, earlier, weekday))[0])
    typical = week.typical()
    _require_same_blocks(earlier, week)
    loops = StoredLoops.of(earlier, typical)
    if earlier.is_week:
        roster = StoredRoster.of_week(earlier, loops.names)
    else:
        roster = StoredRoster.of_shift(earlier, loops.names, shift, WEEKDAYS[weekday])

    step(50, "Sharing out the work")
    today = [duty for duty in roster.posts if duty.shift.day == weekday]
    people = _people(
        absent, {duty.person for duty in today}, roster.labels.names, WEEKDAYS[weekday]
    )
    away = [duty for duty in today if duty.person in people]
    worked = covering(week, typical, loops, roster, today, away)
    numbers = {duty.person: duty.person for duty in today}
    planner = WeekPlanner(worked, typical.objective, WhatIf.of(typical), roster.labels)
    nobody = np.zeros(WEEK_SLOTS, dtype=bool)
    for duty in sorted(today, key=lambda duty: duty not in away):
        nobody[duty.shift.slots] = duty in away
    unchanged = numbers.keys() - people - {duty.person for duty in worked.days}
    shifts = tuple(planner.shifts()) if worked.days else ()
    result = Cover(
        name=week.place.name,
        day=WEEKDAYS[weekday],
        absent=tuple(sorted(people)),
        unchanged=tuple(sorted(unchanged)),
        names=roster.labels.names,
        roster=planner.roster if worked.days else None,
        posts=post_table(worked, numbers),
        shifts=shifts,
        uncovered=tuple((start % 24, start % 24 + end - start) for start, end in spans(nobody)),
        unvisited=_unvisited(earlier, WEEKDAYS[weekday], unchanged, shifts),
    )
    return result if out is None else replace(result, files=write_cover(result, out))


def _unvisited(
    earlier: EarlierPlan, weekday: str, unchanged: set[int], shifts: Iterable[WeekShift]
) -> dict[str, str]:
    usual = earlier.layer("visits", "day", "officer", "block_id", "street")
    usual = usual[usual["day"] == earlier.day_of(weekday)]
    visited = set(usual["block_id"][usual["officer"].isin(unchanged)])
    visited = visited.union(*(shift.plan.visits["block_id"] for shift in shifts))
    missed = usual[~usual["block_id"].isin(visited)]
    return dict(zip(missed["block_id"], missed["street"], strict=True))


def _as_a_week(settings: Settings, earlier: EarlierPlan, weekday: int) -> Settings:
    if earlier.is_week:
        return settings
    hours = settings.paid_hours or "Mo-Su 00:00-24:00"
    shifts = f"{WEEKDAYS[weekday]} {settings.shift}"
    return settings.changed(week=True, search_curve=None, shifts=shifts, paid_hours=hours)


def _require_same_blocks(earlier: EarlierPlan, week: WeekDemand) -> None:
    if earlier.is_week and earlier.optional_layer("stops") is None:
        cause = "This week has other beats or routes in each shift"
    elif earlier.blocks["spaces"].tolist() != week.place.blocks["spaces"].tolist():
        cause = "The meters or streets of this plan have changed since it was made"
    else:
        return
    raise InputError(f"{cause}. Bring it up to date first: parkgeo plan --revise {earlier.folder}")


def _people(
    absent: Iterable[int | str] | int | str, on_duty: set[int], names: Mapping[int, str], day: str
) -> set[int]:
    people = set()
    for text in map(str, [absent] if isinstance(absent, int | str) else absent):
        parts = [part.strip(" \"'") for part in re.split("[,;]", text) if part.strip()]
        while parts:
            # A name may hold commas of its own.
            runs = ((n, _person(", ".join(parts[:n]), names)) for n in range(len(parts), 0, -1))
            size, person = next((run for run in runs if run[1] is not None), (1, None))
            if person not in on_duty:
                others = (f"{own} {names.get(own, '')}".strip() for own in sorted(on_duty))
                cure = f"Choose from {listing(others, 30)}" if on_duty else "Check --day"
                raise InputError(f'"{parts[0]}" is not on the roster for {day.title()}. {cure}.')
            people.add(person)
            del parts[:size]
    if not people:
        raise InputError("Say who is off, by number or by name, as in --absent 3,7.")
    return people


def _person(text: str, names: Mapping[int, str]) -> int | None:
    """Return the one whose number this is, or whose name alone has all these words."""
    words = set(re.findall(r"\w+", fold(text)))
    if len(words) == 1 and text.isdecimal():
        return int(text)
    known = {n: set(re.findall(r"\w+", fold(f"{n} {name}"))) for n, name in names.items()}
    exact = [n for n, own in known.items() if words == own - {str(n)}]
    found = exact or [n for n, own in known.items() if words and words <= own]
    return found[0] if len(found) == 1 else None
