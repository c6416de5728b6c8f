"""A study and its routes as GIS layers."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.model.drivers import over_limit
from parkgeo.model.problem import Route
from parkgeo.shifts.workday import patrol_cost
from parkgeo.stages.duty import Duty
from parkgeo.stages.study import Study
from parkgeo.stages.surveying import Survey
from parkgeo.units import METRES_PER_MILE, WGS84

_BACKGROUND_MARGIN_M = 1500.0
_BLOCK_COLUMNS = [
    *("block_id", "street", "from_street", "to_street", "source", "kind", "side", "length_m"),
    *("spaces", "price", "time_limit", "paid_hours", "fine", "arrival_rate", "mean_stay"),
    *("stay_sd", "max_violation", "assumed", "inspection_cost", "required_frequency", "geometry"),
]


def unrouted_block_layer(study: Study) -> gpd.GeoDataFrame:
    """The blocks and what each requires, before any route."""
    return study.blocks[_BLOCK_COLUMNS].to_crs(WGS84)


def block_layer(study: Study, routes: Sequence[Route]) -> gpd.GeoDataFrame:
    """A block on several routes has the sum of their frequencies, and its place on the first."""
    blocks = unrouted_block_layer(study)
    frequency = np.zeros(len(blocks))
    route_id, stop_order = np.full((2, len(blocks)), np.nan)
    for number, route in reversed(list(enumerate(routes, start=1))):
        served = study.problem.blocks_of(route)
        frequency[served] += route.frequency
        route_id[served], stop_order[served] = number, np.arange(1, len(served) + 1)
    limit = blocks["max_violation"].to_numpy()
    violation = study.drivers.violation(frequency)
    short = over_limit(violation, limit)
    fine_needed = np.where(short, np.inf, np.nan)
    seen = short & (frequency > 0)
    fine_needed[seen] = study.drivers.take(seen).required_fine(frequency[seen], limit[seen])
    return blocks.assign(
        frequency=frequency,
        violation=violation,
        meets_target=~short,
        fine_needed=np.ceil(fine_needed * 100) / 100,
        route_id=pd.array(route_id, dtype="Int64"),
        stop_order=pd.array(stop_order, dtype="Int64"),
    )


def shift_block_layer(duty: Duty, routes: Sequence[Route]) -> gpd.GeoDataFrame:
    """The block layer of a working day. A block that is never paid in it cannot be in violation."""
    blocks = block_layer(duty.study, routes)
    return blocks.assign(
        required_frequency=blocks["required_frequency"].where(duty.due, 0.0),
        violation=blocks["violation"].where(duty.due, 0.0),
        meets_target=blocks["meets_target"] | ~duty.due,
        fine_needed=blocks["fine_needed"].where(duty.due),
        paid_in_shift=duty.due,
        patrol_from_h=duty.windows[0, :, 0],
        patrol_to_h=duty.windows[0, :, 1],
    )


def route_layer(study: Study, routes: Sequence[Route]) -> gpd.GeoDataFrame:
    problem, rows = study.problem, []
    for number, route in enumerate(routes, start=1):
        tour = study.survey.routing.trace(route.passes)
        served = problem.blocks_of(route)
        charged_m = problem.miles(route) * METRES_PER_MILE
        rows.append(
            {
                "route_id": number,
                "frequency": route.frequency,
                "blocks": len(served),
                "spaces": study.blocks["spaces"].to_numpy()[served].sum(),
                "length_m": charged_m - tour.u_turns * study.settings.u_turn_m,
                "u_turns": tour.u_turns,
                "duration_min": problem.hours(route) * 60,
                "cost_per_hour": patrol_cost(problem, route),
                "geometry": tour.line,
            }
        )
    return gpd.GeoDataFrame(rows, crs=study.survey.network.crs).to_crs(WGS84)


def meter_layer(place: Survey) -> gpd.GeoDataFrame:
    """Each record as one point, because QGIS splits a layer of mixed shapes into several."""
    shapes = place.meters.geometry.to_numpy()
    points = shapely.point_on_surface(shapes)
    points[shapely.is_empty(points)] = None
    first = ["record_id", "block_id", "skip_reason"]
    rest = [name for name in place.meters if name not in first]
    return place.meters[first + rest].set_geometry(points, crs=WGS84)


def depot_layer(place: Survey) -> gpd.GeoDataFrame:
    depot = gpd.GeoDataFrame({"name": ["Depot"]}, geometry=[place.routing.depot])
    return depot.set_crs(place.network.crs).to_crs(WGS84)


def background_layer(place: Survey) -> gpd.GeoDataFrame:
    covered = shapely.GeometryCollection([*place.blocks.geometry, place.routing.depot])
    west, south, east, north = covered.envelope.buffer(_BACKGROUND_MARGIN_M).bounds
    edges = place.network.edges.cx[west:east, south:north]
    return edges.set_geometry(edges.simplify(1.0)).to_crs(WGS84)
