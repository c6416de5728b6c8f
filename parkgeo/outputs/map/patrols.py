"""The routes or the beats, and each officer's day, as data for the map."""

from typing import Any

import numpy as np
import pandas as pd

from parkgeo.outputs.common import palette, words
from parkgeo.outputs.map.packing import packed, rings
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import clock

Rows = list[dict[str, Any]]


def patrol_data(plan: Plan) -> dict[str, Rows]:
    """A beat's loops are switched on together, so to the map they are one route."""
    if plan.beats is None:
        return {"routes": _routes(plan), "beats": [], "officers": _officers(plan)}
    colours = palette.beat_colours(plan.beats)
    return {
        "routes": _loops(plan, plan.beats, colours),
        "beats": _beats(plan.beats, colours),
        "officers": _officers(plan),
    }


def _blocks_by(visits: pd.DataFrame, column: str, plan: Plan) -> dict[int, list[int]]:
    """The positions of the blocks that each route or officer visits."""
    position = pd.Series(pd.Index(plan.blocks["block_id"]).get_indexer(visits["block_id"]))
    groups = position.groupby(visits[column].to_numpy())
    return {key: group.unique().tolist() for key, group in groups}


def _routes(plan: Plan) -> Rows:
    served = _blocks_by(plan.visits, "route_id", plan)
    return [
        {
            "id": int(route.route_id),
            "name": f"Route {route.route_id}",
            "pace": words.how_often(route.frequency),
            "colour": palette.route_colour(route.route_id),
            "blocks": served.get(route.route_id, []),
            "lines": [packed(route.geometry)],
        }
        for route in plan.routes.itertuples()
    ]


def _loops(plan: Plan, beats: pd.DataFrame, colours: list[str]) -> Rows:
    """Those of the first day."""
    served = plan.blocks.groupby("beat_id").indices
    taken = plan.routes[plan.routes["route_id"].isin(_first_day(plan, plan.tours)["route_id"])]
    lines = {name: list(map(packed, own)) for name, own in taken.groupby("beat_id")["geometry"]}
    return [
        {
            "id": int(beat.officer),
            "name": words.beat(beat.beat_id),
            "pace": words.duration(beat.loop_min),
            "colour": colour,
            "blocks": np.asarray(served.get(beat.beat_id, [])).tolist(),
            "lines": lines.get(beat.beat_id, []),
        }
        for beat, colour in zip(beats.itertuples(), colours, strict=True)
    ]


def _beats(beats: pd.DataFrame, colours: list[str]) -> Rows:
    return [
        {
            "name": words.label(beat.beat_id),
            "colour": colour,
            "rings": rings(beat.geometry),
            "middle": packed(beat.geometry.point_on_surface()),
        }
        for beat, colour in zip(beats.itertuples(), colours, strict=True)
    ]


def _officers(plan: Plan) -> Rows:
    tours, breaks, visits = (_first_day(plan, t) for t in (plan.tours, plan.breaks, plan.visits))
    served = _blocks_by(visits, "officer", plan)
    routes = plan.routes.set_index("route_id").loc[tours["route_id"]]
    whole = tours["last_stop"] - tours["first_stop"] + 1 >= routes["blocks"].to_numpy()
    if plan.beats is None:
        task = np.where(whole, "Route ", "Part of route ") + tours["route_id"].astype(str)
        tours, beats = tours.assign(task=task, shown=tours["route_id"]), {}
    else:
        task = np.where(whole, "A loop", "Part of a loop")
        shown = tours["beat_id"].map(plan.beats.set_index("beat_id")["officer"])
        tours = tours.assign(
            task=task + tours["beat_id"].map(lambda n: f" of {words.beat(n)}"), shown=shown
        )
        beats = tours.groupby("officer")["beat_id"].agg(_beats_named).to_dict()
    duties = pd.concat([tours, breaks.assign(task="Break")]).sort_values("start_h")
    days: dict[int, list[Any]] = {}
    for duty in duties[["officer", "start_h", "end_h", "task", "shown"]].itertuples():
        days.setdefault(duty.officer, []).append(duty)
    return [
        {
            "name": f"Officer {officer}{beats.get(officer, '')}",
            "routes": list(dict.fromkeys(int(r.shown) for r in rows if pd.notna(r.shown))),
            "blocks": served.get(officer, []),
            "duties": [[f"{clock(r.start_h)}–{clock(r.end_h)}", r.task] for r in rows],
        }
        for officer, rows in sorted(days.items())
    ]


def _beats_named(names: pd.Series) -> str:
    return (
        f", {words.beat(names.iloc[0])}" if names.nunique() == 1 else f", {names.nunique()} beats"
    )


def _first_day(plan: Plan, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["day"] == plan.tours["day"].min()]
