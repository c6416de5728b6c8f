"""A day's cover in plain words, shared by the terminal and the page."""

from collections.abc import Iterable

import pandas as pd

from parkgeo.outputs.common import words
from parkgeo.pipeline.week.cover import Cover
from parkgeo.settings.notation import Shift

HEADER = ("Officer", "Hours", "Works")
_MOST_STREETS = 12


def label(cover: Cover, officer: int) -> str:
    return words.officer(officer, cover.names.get(officer))


def rows(cover: Cover) -> dict[int, list[tuple[str, str, str]]]:
    """Return each changed officer's stretches of the day, under `HEADER`."""
    if cover.roster is None:
        return {}
    if cover.posts is None:
        stints = cover.roster.set_index(["officer", "start_h", "end_h"])["day"].map(
            lambda _: "Routes"
        )
    else:
        stints = cover.posts.groupby(["officer", "start_h", "end_h"])["beat_id"].agg(_beats)
    found: dict[int, list[tuple[str, str, str]]] = {}
    for (officer, *hours), works in stints.items():
        found.setdefault(officer, []).append((label(cover, officer), str(Shift(*hours)), works))
    return found


def table(cover: Cover) -> pd.DataFrame:
    return pd.DataFrame([row for own in rows(cover).values() for row in own], columns=HEADER)


def sentences(cover: Cover) -> list[str]:
    said = [f"Off on {cover.day.title()}: {_everyone(cover, cover.absent)}."]
    said += [f"Nobody is left on duty {Shift(*hours)}." for hours in cover.uncovered]
    if cover.unvisited:
        blocks, streets = words.count(len(cover.unvisited), "block"), set(cover.unvisited.values())
        where = ", ".join(sorted(streets)) if len(streets) <= _MOST_STREETS else "many streets"
        said.append(f"There is no time today for {blocks}, on {where}.")
    if cover.unchanged:
        said.append(f"No change, so their usual cards hold: {_everyone(cover, cover.unchanged)}.")
    return said


def _everyone(cover: Cover, officers: Iterable[int]) -> str:
    return "; ".join(label(cover, officer) for officer in officers)


def _beats(names: pd.Series) -> str:
    return f"Beat{'s' * (len(names) > 1)} {' + '.join(names)}"
