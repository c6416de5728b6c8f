"""The routes or the beats, and each officer's day, as data for the map."""

from typing import Any

import numpy as np
import pandas as pd

from parkgeo.outputs.common import palette, words
from parkgeo.outputs.map.packing import packed, rings
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import clock

Rows = list[dict[str, Any]]


def beat_areas(plan: Plan) -> Rows:
    if plan.beats is None:
        return []
    return [
        {
            "name": words.label(beat.beat_id),
            "color": color,
            "rings": rings(beat.geometry),
            "middle": packed(beat.geometry.point_on_surface()),
        }
        for beat, color in zip(
            plan.beats.itertuples(), palette.beat_colours(plan.beats), strict=True
        )
    ]


def patrol_choices(plan: Plan) -> Rows:
    """Return each route or beat that can be picked out, then each officer's first day.

    An officer's day belongs to a shift, so the whole week has none.
    """
    column, name = (
        ("route_id", "Route {}".format) if plan.beats is None else ("beat_id", words.beat)
    )
    tours = plan.tours if plan.week else _first_day(plan, plan.tours)
    visits = plan.visits if plan.week else _first_day(plan, plan.visits)
    blocks_of = _blocks_by(visits, "route_id", plan)
    choices = [
        {
            "name": name(key),
            "routes": _routes(own),
            "blocks": sorted(
                {b for route in set(own["route_id"]) for b in blocks_of.get(route, [])}
            ),
            "duties": [],
        }
        for key, own in tours.sort_values("route_id").groupby(column, sort=False)
    ]
    return choices if plan.week else choices + _officers(plan, tours, visits)


def _routes(tours: pd.DataFrame) -> list[tuple[int, str]]:
    """Return the number and the color of each route that these tours take."""
    return [(route, palette.route_colour(route)) for route in tours["route_id"].unique().tolist()]


def _blocks_by(visits: pd.DataFrame, column: str, plan: Plan) -> dict[int, list[int]]:
    """Return the positions of the blocks that each route or officer visits."""
    position = pd.Series(pd.Index(plan.blocks["block_id"]).get_indexer(visits["block_id"]))
    groups = position.groupby(visits[column].to_numpy())
    return {key: group.unique().tolist() for key, group in groups}


def _officers(plan: Plan, tours: pd.DataFrame, visits: pd.DataFrame) -> Rows:
    stops = plan.routes.set_index("route_id").loc[tours["route_id"], "blocks"].to_numpy()
    is_whole = tours["last_stop"] - tours["first_stop"] + 1 >= stops
    if plan.beats is None:
        task = np.where(is_whole, "Route ", "Part of route ") + tours["route_id"].astype(str)
    else:
        task = np.where(is_whole, "A loop of ", "Part of a loop of ") + tours["beat_id"].map(
            words.beat
        )
    breaks = _first_day(plan, plan.breaks).assign(task="Break")
    duties: dict[int, list[tuple[str, str]]] = {}
    for duty in pd.concat([tours.assign(task=task), breaks]).sort_values("start_h").itertuples():
        hours = f"{clock(duty.start_h)}–{clock(duty.end_h)}"
        duties.setdefault(duty.officer, []).append((hours, duty.task))
    blocks_of = _blocks_by(visits, "officer", plan)
    return [
        {
            "name": f"Officer {officer}'s day",
            "routes": _routes(own),
            "blocks": blocks_of.get(officer, []),
            "duties": duties[officer],
        }
        for officer, own in tours.groupby("officer")
    ]


def _first_day(plan: Plan, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["day"] == plan.tours["day"].min()]
