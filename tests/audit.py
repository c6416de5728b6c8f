"""Recompute a written plan from its files and the raw streets, with none of parkgeo's code."""

import json
from itertools import pairwise

import geopandas as gpd
import networkx as nx
import numpy as np
import osmium
import pytest
import shapely
from pyproj import Geod

GEOD = Geod(ellps="WGS84")


def steps(points):
    return list(pairwise((round(x, 6), round(y, 6)) for x, y in _jitter_free(points)))


def _jitter_free(points):
    # OSM has seven decimals, so nudge the points off the edge between two roundings.
    return np.asarray(points, dtype=float).round(7) + 1e-8


def legal_steps(path, *, walking=False):
    """Every move between two neighbouring points that the street file allows."""
    allowed = set()
    for points, tags in _ways(path):
        oneway = tags.get("oneway", "yes" if tags.get("junction") == "roundabout" else "no")
        if walking or oneway != "-1":
            allowed.update(steps(points))
        if walking or oneway != "yes":
            allowed.update(steps(points[::-1]))
    return allowed


def _ways(path):
    if path.suffix == ".json":
        elements = json.loads(path.read_text(encoding="utf-8"))["elements"]
        at = {e["id"]: (e["lon"], e["lat"]) for e in elements if e["type"] == "node"}
        ways = (e for e in elements if e["type"] == "way")
        return [([at[node] for node in way["nodes"]], way["tags"]) for way in ways]
    if path.suffix == ".graphml":
        graph = nx.read_graphml(path)
        at = {node: (data["x"], data["y"]) for node, data in graph.nodes(data=True)}
        return [
            (
                list(shapely.from_wkt(data["geometry"]).coords)
                if "geometry" in data
                else [at[a], at[b]],
                {"oneway": "yes"},
            )
            for a, b, data in graph.edges(data=True)
        ]
    return [
        (
            [(n.lon, n.lat) for n in way.nodes if n.location.valid()] or np.empty((0, 2)),
            dict(way.tags),
        )
        for way in osmium.FileProcessor(path).with_locations()
        if way.is_way() and "highway" in way.tags
    ]


def audit(folder, streets):
    """Check every rule of a plain plan, and return its summary."""
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    setting = {name: entry["value"] for name, entry in summary["settings"].items()}
    blocks, routes, meters, depot = (
        gpd.read_file(folder / "plan.gpkg", layer=name)
        for name in ("blocks", "routes", "meters", "depot")
    )
    allowed = legal_steps(streets, walking=setting["mode"] == "walk")
    for route in routes.itertuples():
        served = blocks[blocks["route_id"] == route.route_id].sort_values("stop_order")
        assert served["stop_order"].tolist() == list(range(1, len(served) + 1))
        assert (served["frequency"] == route.frequency).all()
        _check_tour(route, served, depot.geometry[0], allowed)
        _check_costs(route, served, setting)

    patrolled = blocks[blocks["frequency"] > 0]
    assert patrolled["route_id"].isin(routes["route_id"]).all()
    assert blocks["block_id"].is_unique
    within = blocks["violation"].fillna(0) <= blocks["max_violation"] * (1 + 1e-5)
    assert (within == blocks["meets_target"]).all()
    assert (
        patrolled["meets_target"] | (patrolled["frequency"] == setting["frequencies"][-1])
    ).all()
    assert (meters["block_id"].isin(blocks["block_id"]) != meters["skip_reason"].notna()).all()
    assert (summary["blocks"], summary["routes"]) == (len(blocks), len(routes))
    assert summary["cost_per_hour"] == pytest.approx(routes["cost_per_hour"].sum())
    assert summary["lower_bound"] <= summary["cost_per_hour"] * (1 + 1e-6)
    assert len(routes) <= (setting["max_routes"] or len(routes))
    return summary


def _check_tour(route, served, depot, allowed):
    assert route.geometry.is_closed
    assert shapely.Point(route.geometry.coords[0]).distance(depot) < 1e-8
    driven = steps(route.geometry.coords)
    assert all(step in allowed for step in driven if step[0] != step[1])
    position = 0
    for block in served.itertuples():
        if block.kind == "lot":
            assert route.geometry.distance(block.geometry) < 1e-7
            continue
        either_way = steps(block.geometry.coords), steps(block.geometry.coords[::-1])
        size = len(either_way[0])
        starts = (i for i in range(position, len(driven)) if driven[i : i + size] in either_way)
        start = next(starts, None)
        assert start is not None, f"{block.block_id} is not travelled end to end in its turn"
        position = start + size


def _check_costs(route, served, setting):
    metres = GEOD.geometry_length(route.geometry)
    assert route.length_m == pytest.approx(metres, rel=1e-4)
    miles = (metres + route.u_turns * setting["u_turn_m"]) / 1609.344
    checking_h = served["spaces"].sum() * setting["seconds_per_space"] / 3600
    assert served["inspection_cost"].sum() == pytest.approx(checking_h * setting["wage"])
    per_tour = miles * setting["cost_per_mile"] + checking_h * setting["wage"]
    assert route.cost_per_hour == pytest.approx(route.frequency * per_tour, rel=1e-4)
    minutes = 60 * (miles / setting["speed_mph"] + checking_h)
    assert route.duration_min == pytest.approx(minutes, rel=1e-4)
    assert route.duration_min <= setting["max_tour_minutes"] + 1e-4
    assert miles <= (setting["max_tour_miles"] or miles) + 1e-3
