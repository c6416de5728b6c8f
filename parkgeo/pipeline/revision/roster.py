"""Who works when and where in a stored plan. One shift counts as a week of that shift alone."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.pipeline.week.tables import Labels
from parkgeo.shifts.week.posts import Duty, Post
from parkgeo.shifts.week.slots import DayShift


@dataclass(frozen=True, eq=False)
class StoredRoster:
    """People are known by their numbers on the roster."""

    posts: dict[Duty, dict[int, Post]]
    breaks: dict[Duty, float]
    labels: Labels

    @classmethod
    def of_week(cls, earlier: EarlierPlan, beats: list[str]) -> Self:
        roster = earlier.layer("roster", "day", "officer", "start_h", "end_h")
        posts = earlier.optional_layer("posts")
        return cls._of(roster, roster if posts is None else posts, earlier.layer("breaks"), beats)

    @classmethod
    def of_shift(
        cls, earlier: EarlierPlan, beats: list[str], shift: DayShift, weekday: str
    ) -> Self:
        tours, breaks = earlier.layer("tours", "day", "officer"), earlier.layer("breaks")
        day = earlier.day_of(weekday)
        times = {"day": shift.day + 1, "start_h": shift.start, "end_h": shift.end}
        roster = tours[tours["day"] == day].drop_duplicates("officer").assign(**times)
        return cls._of(
            roster, roster, breaks[breaks["day"] == day].assign(day=shift.day + 1), beats
        )

    @classmethod
    def _of(
        cls, roster: pd.DataFrame, held: pd.DataFrame, rests: pd.DataFrame, beats: list[str]
    ) -> Self:
        duties = {
            (row.day, row.officer): Duty(row.officer, DayShift(row.day - 1, row.start_h, row.end_h))
            for row in roster.itertuples()
        }
        posts: dict[Duty, dict[int, Post]] = {duty: {} for duty in duties.values()}
        number = {name: index for index, name in enumerate(beats)}
        for row in held[held["beat_id"].isin(number)].itertuples() if "beat_id" in held else ():
            own = posts[duties[row.day, row.officer]]
            for slot in DayShift(row.day - 1, row.start_h, row.end_h).slots.tolist():
                own[slot] = (*own.get(slot, ()), number[row.beat_id])
        breaks = {
            duties[b.day, b.officer]: 24 * (b.day - 1) + b.start_h for b in rests.itertuples()
        }
        people = roster.set_index("officer").reindex(columns=["name", "home_beat"])
        names, homes = people["name"].dropna().to_dict(), people["home_beat"].dropna().to_dict()
        letters = {
            duty.shift: own
            for duty, own in zip(duties.values(), roster.get("shift", ()), strict=False)
        }
        return cls(
            posts, breaks, Labels({d.person: d.person for d in posts}, names, homes, letters)
        )
