"""A shift's plan as its people see it: with officers numbered as on the roster."""

from dataclasses import replace

import pandas as pd

from parkgeo.outputs.sheets.duties import sheet_paths
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.week import WeekShift


def as_rostered(plan: Plan, shift: WeekShift) -> Plan:
    """Named for its shift, so that a sheet on paper says which it belongs to."""
    assert plan.week
    people = plan.week.roster.set_index(["shift", "day", "sheet"])["officer"].to_dict()

    def renumbered(table: pd.DataFrame) -> pd.DataFrame:
        posts = zip(table["day"], table["officer"], strict=True)
        return table.assign(
            officer=[people[shift.name, shift.days[day - 1] + 1, post] for day, post in posts]
        )

    own, beats = shift.plan, shift.plan.beats
    if beats is not None:
        # The map names the first day's officers. A beat that is off then gets nobody's number.
        first_day = shift.days[own.tours["day"].min() - 1] + 1
        officers = [people.get((shift.name, first_day, n), -n) for n in beats["officer"]]
        beats = beats.assign(officer=officers)
    return replace(
        own,
        name=f"{plan.name}, shift {shift.name}",
        tours=renumbered(own.tours),
        visits=renumbered(own.visits),
        breaks=renumbered(own.breaks),
        beats=beats,
    )


def sheet_links(shift: WeekShift, rostered: Plan) -> dict[tuple[int, int], str]:
    """By the roster's day and officer, the address of that sheet from the plan's folder."""
    return {
        (shift.days[day - 1] + 1, officer): f"sheets/shift-{shift.name}/{path}.html"
        for (day, officer), path in sheet_paths(rostered).items()
    }
