"""The roster by person, in the words that a supervisor and an officer read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from parkgeo.outputs.common import words
from parkgeo.settings import WEEKDAYS
from parkgeo.settings.notation import Shift

DAYS = tuple(day.title() for day in WEEKDAYS)


@dataclass(frozen=True)
class Workday:
    day: int
    """With 0 for Monday."""
    hours: Shift
    post: str
    """The beat, or for routes the shift."""
    joined: tuple[str, ...]
    """The hours in which they have other beats, or more."""
    rest: Shift | None
    sheet: str
    """Its address from the plan's folder."""


@dataclass(frozen=True)
class Person:
    number: int
    name: str
    role: str
    days: tuple[Workday | None, ...]
    path: str
    """Of their own page and calendar, from the plan's folder and without a suffix."""

    @property
    def label(self) -> str:
        return words.officer(self.number, self.name)

    @property
    def hours(self) -> float:
        return sum(day.hours.hours for day in self.days if day)


def people_of(
    roster: pd.DataFrame, breaks: pd.DataFrame, sheets: Mapping[tuple[int, int], str]
) -> list[Person]:
    # Cards leave out the seconds.
    minutes = (breaks.set_index(["day", "officer"])[["start_h", "end_h"]] * 60 + 1e-6) // 1
    rests = {key: Shift(start / 60, end / 60) for key, start, end in minutes.itertuples()}
    digits, people = max(len(str(roster["officer"].max())), 2), []
    for number, own in roster.groupby("officer"):
        duties = {duty.day - 1: duty for duty in own.itertuples()}
        days = {
            day: Workday(
                day,
                Shift(duty.start_h, duty.end_h),
                words.beat(duty.beat_id) if "beat_id" in own else f"Shift {duty.shift}",
                tuple(map(_spell, filter(None, getattr(duty, "joined", "").split("; ")))),
                rests.get((duty.day, number)),
                sheets[duty.day, number],
            )
            for day, duty in duties.items()
        }
        first = own.iloc[0]
        name = first["name"] if pd.notna(first.get("name")) else ""
        path = f"people/officer-{number:0{digits}}"
        people.append(Person(number, name, _role(first), tuple(map(days.get, range(7))), path))
    return people


def _spell(text: str) -> str:
    """Say whether the beats of some hours are as well as the day's own, or in its place."""
    hours, _, beats = text.partition(": ")
    return f"{hours}: beats {beats}" if " + " in beats else f"{hours}: {words.beat(beats)} instead"


def _role(duty: Any) -> str:
    contract = str(duty["contract"]).capitalize()
    if "home_beat" not in duty:
        return contract
    return f"{contract}, {words.beat(duty['home_beat'])}{' and relief' * bool(duty['is_relief'])}"
