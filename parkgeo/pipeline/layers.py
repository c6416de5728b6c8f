"""A place and its routes as GIS layers."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.model.drivers import over_limit
from parkgeo.model.problem import Route
from parkgeo.model.rounds import patrol_cost
from parkgeo.network.signs import cut_at_signs
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.parts import Layers
from parkgeo.pipeline.place import Place, skip_counts
from parkgeo.units import METRES_PER_MILE, WGS84, Floats

_BACKGROUND_MARGIN_M = 1500.0
_BLOCK_COLUMNS = [
    *("block_id", "street", "from_street", "to_street", "source", "kind", "side", "length_m"),
    *("spaces", "price", "time_limit", "paid_hours", "fine", "arrival_rate", "mean_stay"),
    *("stay_sd", "max_violation", "assumed", "inspection_cost", "required_frequency", "geometry"),
]


def layers_around(place: Place, blocks: gpd.GeoDataFrame, routes: gpd.GeoDataFrame) -> Layers:
    return Layers(
        blocks=blocks,
        routes=routes,
        meters=meter_layer(place),
        depot=_depot_layer(place),
        streets=background_layer(place),
        skipped=skip_counts(place.meters),
        doubts=place.doubts,
        meters_as_read=place.meters_as_read,
        streets_as_read=place.streets_as_read,
    )


def unrouted_block_layer(demand: Demand) -> gpd.GeoDataFrame:
    """The blocks and what each requires, before any route."""
    blocks = demand.blocks
    proposed = (
        n for n in ("fine", "price") if (blocks.get(f"{n}_today", blocks[n]) != blocks[n]).any()
    )
    todays = (f"{name}_today" for name in proposed)
    layer = blocks[[*_BLOCK_COLUMNS, *demand.response.columns, *todays]].to_crs(WGS84)
    return layer.join(_areas_of_blocks(demand.place))


def _city_areas(place: Place) -> pd.DataFrame:
    return place.meters_as_read.areas if place.meters_as_read else pd.DataFrame()


def _areas_of_blocks(place: Place) -> pd.DataFrame:
    """Return, for each of the city's own kinds of area, the one with most of a block's spaces."""
    links, found = place.links, {}
    for name, of_record in _city_areas(place).items():
        spaces = links["spaces"].groupby([links["block"], links["record"].map(of_record)]).sum()
        most = spaces.sort_values(ascending=False, kind="stable").index.to_frame(
            name=["at", "area"]
        )
        found[name] = most.groupby("at")["area"].first()
    return pd.DataFrame(found, place.blocks.index, dtype="str")


def block_layer(
    demand: Demand, routes: Sequence[Route], frequency: Floats | None = None
) -> gpd.GeoDataFrame:
    """A block on several routes has its place on the first, and by default the sum of their
    frequencies."""
    blocks = unrouted_block_layer(demand)
    frequency = demand.frequency(routes) if frequency is None else frequency
    route_id, stop_order = np.full((2, len(blocks)), np.nan)
    for number, route in reversed(list(enumerate(routes, start=1))):
        served = demand.problem.blocks_of(route)
        route_id[served], stop_order[served] = number, np.arange(1, len(served) + 1)
    limit, violation = (
        blocks["max_violation"].to_numpy(),
        demand.response.violation_share(frequency),
    )
    short = over_limit(violation, limit)
    fine_needed = np.where(short, np.inf, np.nan)
    seen = short & (frequency > 0)
    drivers = demand.response.drivers.take(seen)
    fine_needed[seen] = drivers.required_fine(frequency[seen], limit[seen])
    return blocks.assign(
        required_frequency=blocks["required_frequency"].where(demand.due, 0.0),
        inspection_cost=demand.problem_at(frequency).inspection_cost,
        frequency=frequency,
        violation=violation,
        meets_target=~short,
        fine_needed=np.ceil(fine_needed * 100) / 100,
        route_id=pd.array(route_id, dtype="Int64"),
        stop_order=pd.array(stop_order, dtype="Int64"),
        paid_in_shift=demand.due,
        patrol_from_h=demand.windows[0, :, 0],
        patrol_to_h=demand.windows[0, :, 1],
    )


def route_layer(demand: Demand, routes: Sequence[Route]) -> gpd.GeoDataFrame:
    problem, rows = demand.problem_at(demand.frequency(routes)), []
    for number, route in enumerate(routes, start=1):
        tour = demand.place.routing.trace(route.passes)
        served = problem.blocks_of(route)
        charged_m = problem.miles(route) * METRES_PER_MILE
        rows.append(
            {
                "route_id": number,
                "frequency": route.frequency,
                "blocks": len(served),
                "spaces": demand.blocks["spaces"].to_numpy()[served].sum(),
                "length_m": charged_m - tour.u_turns * demand.settings.u_turn_m,
                "u_turns": tour.u_turns,
                "duration_min": problem.hours(route) * 60,
                "cost_per_hour": patrol_cost(problem, route),
                "geometry": tour.line,
            }
        )
    return gpd.GeoDataFrame(rows, crs=demand.place.network.crs).to_crs(WGS84)


def stop_table(place: Place, loops: Sequence[Sequence[Sequence[int]]]) -> pd.DataFrame:
    """`loops` are those of each beat or round, which the table calls a circuit."""
    rows = [
        (circuit, turn, stop, way)
        for circuit, own in enumerate(loops, start=1)
        for turn, loop in enumerate(own, start=1)
        for stop, way in enumerate(loop, start=1)
    ]
    stops, routing = pd.DataFrame(rows, columns=["circuit", "turn", "stop", "way"]), place.routing
    ways = stops.pop("way").to_numpy()
    ids = place.blocks["block_id"].to_numpy()[routing.pass_block[ways]]
    return stops.assign(block_id=ids, forward=np.array(routing.pass_forward)[ways])


def meter_layer(place: Place) -> gpd.GeoDataFrame:
    """Each record as one point, because QGIS splits a layer of mixed shapes into several."""
    shapes = place.meters.geometry.to_numpy()
    points = shapely.point_on_surface(shapes)
    points[shapely.is_empty(points)] = None
    first = ["record_id", "block_id", "skip_reason"]
    rest = [name for name in place.meters if name not in first]
    return place.meters[first + rest].join(_city_areas(place)).set_geometry(points, crs=WGS84)


def _depot_layer(place: Place) -> gpd.GeoDataFrame:
    depot = gpd.GeoDataFrame({"name": ["Depot"]}, geometry=[place.routing.depot])
    return depot.set_crs(place.network.crs).to_crs(WGS84)


def background_layer(place: Place) -> gpd.GeoDataFrame:
    covered = shapely.GeometryCollection([*place.blocks.geometry, place.routing.depot])
    west, south, east, north = covered.envelope.buffer(_BACKGROUND_MARGIN_M).bounds
    edges = cut_at_signs(place.network.edges.cx[west:east, south:north])
    return edges.set_geometry(edges.simplify(1.0)).to_crs(WGS84)
