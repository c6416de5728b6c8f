"""Replay a timetable from its tables, with none of the code that made it."""

import json
from itertools import pairwise

import geopandas as gpd
import networkx as nx
import numpy as np
import pytest
import shapely
from pyproj import Geod
from scipy import integrate, stats
from scipy.sparse import csgraph

from tests.audit import legal_steps, steps

SECOND = 1 / 3600
GEOD = Geod(ellps="WGS84")


def check_officers(tours, breaks, visits, shift, break_minutes, travel, serving):
    """`travel(a, b)` is the least hours between two visits' blocks, with None for the depot."""
    by_tour = dict(list(visits.sort_values("time_h").groupby(["day", "officer", "tour"])))
    assert len(by_tour) == len(tours)
    for (day, officer), own in tours.groupby(["day", "officer"]):
        rests = breaks[(breaks["day"] == day) & (breaks["officer"] == officer)]
        lengths = ((rests["end_h"] - rests["start_h"]) * 60).tolist()
        assert lengths == pytest.approx([break_minutes] if break_minutes else [])
        spans = sorted((r.start_h, r.end_h) for r in (*own.itertuples(), *rests.itertuples()))
        moments = [shift[0], *(moment for span in spans for moment in span), shift[1]]
        assert all(a <= b + SECOND for a, b in pairwise(moments)), "in two places, or off shift"
        for tour in own.itertuples():
            here, free = None, tour.start_h
            for visit in by_tour[day, officer, tour.tour].itertuples():
                assert free + travel(here, visit) <= visit.time_h + SECOND, "cannot get there"
                here, free = visit, visit.time_h + serving(visit)
            assert free + travel(here, None) <= tour.end_h + SECOND, "cannot get back"


def check_gaps(times, window, reach, longest_gap):
    """`reach` is the first and last time at which an officer could serve the block at all."""
    times = sorted(times)
    assert all(window[0] - SECOND <= time <= window[1] + SECOND for time in times), "not paid then"
    moments = [max(window[0], reach[0]), *times, min(window[1], reach[1])]
    assert max(np.diff(moments)) <= longest_gap + SECOND, "waits too long"


def replay(folder, streets):
    """Check a written plan's days against the raw streets. Returns its summary and tables."""
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    setting = {name: entry["value"] for name, entry in summary["settings"].items()}
    names = "blocks", "routes", "depot", "tours", "breaks", "visits"
    layers = {name: gpd.read_file(folder / "plan.gpkg", layer=name) for name in names}
    blocks, routes, depot, tours, breaks, visits = layers.values()
    shift = summary["shift_start_h"], summary["shift_end_h"]
    travel, serving = least_hours(blocks, depot.geometry[0], streets, setting)
    check_officers(tours, breaks, visits, shift, setting["break_minutes"], travel, serving)
    assert summary["officers_lower_bound"] <= summary["officers"] == tours["officer"].max()
    assert summary["cost_per_hour"] == pytest.approx(routes["cost_per_hour"].sum())
    assert summary["lower_bound"] <= summary["cost_per_hour"] + 1e-6

    first_day = visits[visits["day"] == 1].groupby("block_id")["time_h"].agg(list)
    rates = visits.merge(routes, on="route_id").drop_duplicates(["block_id", "route_id"])
    rates = rates.groupby("block_id")["frequency"].sum()
    # The streets here know no turns, so the real way from the depot may be a little longer.
    turning = 0.25 / setting["speed_mph"]
    for block in blocks.itertuples():
        assert block.frequency == pytest.approx(rates.get(block.block_id, 0.0))
        if block.paid_in_shift:
            assert block.violation == pytest.approx(_violation(block), rel=1e-3, abs=1e-9)
        if not block.frequency or np.isnan(block.patrol_from_h):
            assert block.block_id not in first_day
            continue
        out = travel(None, block, max) + turning
        back = travel(block, None, max) + turning + serving(block)
        gap = 1 / block.frequency
        if setting["mixed_rounds"]:
            gap = 1 / min(block.required_frequency, max(setting["frequencies"]))
        window = block.patrol_from_h, block.patrol_to_h
        check_gaps(first_day[block.block_id], window, (shift[0] + out, shift[1] - back), gap)
    assert summary["expected_violations"] == pytest.approx(blocks["spaces"] @ blocks["violation"])
    return summary, layers


def least_hours(blocks, depot, streets, setting):
    metres_an_hour = setting["speed_mph"] * 1609.344
    graph = nx.DiGraph()
    for a, b in legal_steps(streets, walking=setting["mode"] == "walk"):
        graph.add_edge(a, b, weight=GEOD.inv(*a, *b)[2] / metres_an_hour)
    ends, serving = {None: steps([depot.coords[0]] * 2)[0]}, {}
    for block in blocks.itertuples():
        ends[block.block_id] = steps(shapely.get_coordinates(block.geometry)[[0, -1]])[0]
        checking = block.spaces * setting["seconds_per_space"] / 3600
        serving[block.block_id] = checking + GEOD.geometry_length(block.geometry) / metres_an_hour
    node = {point: number for number, point in enumerate(graph)}
    corners = {point for pair in ends.values() for point in pair}
    table = csgraph.dijkstra(nx.to_scipy_sparse_array(graph), indices=[node[c] for c in corners])
    hours = dict(zip(corners, table, strict=True))

    def travel(one, other, choose=min):
        origins, goals = ends[one and one.block_id], ends[other and other.block_id]
        return choose(hours[a][node[b]] for a in origins for b in goals)

    return travel, lambda visit: serving[visit.block_id]


def _violation(block):
    """Equation 3.9, by numerical integration."""
    stays, risk = stats.norm(block.mean_stay, block.stay_sd), block.fine * block.frequency
    paid = max(stays.isf(block.price / risk), 0) if risk > block.price else 0
    longest = block.mean_stay + 9 * block.stay_sd

    def expired(stay):
        z = (stay - block.mean_stay) / block.stay_sd
        return (1 - paid / stay) * np.exp(-z * z / 2) / (block.stay_sd * np.sqrt(2 * np.pi))

    load = block.arrival_rate * block.mean_stay
    return load / (1 + load) * integrate.quad(expired, paid, longest)[0]
