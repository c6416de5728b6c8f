"""Close the streets of --closed, and say what that takes out of the plan."""

from collections import Counter
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.network.blocks import UNNAMED, Blocks
from parkgeo.network.closed_ways import REACH_M, Ways
from parkgeo.network.closing import without_blocks, without_edges
from parkgeo.network.parts import NO_PART, choose_part
from parkgeo.network.routing import Routing, build_routing, place_depot
from parkgeo.network.streets import StreetNetwork
from parkgeo.notes import Kind, Note
from parkgeo.settings import Settings
from parkgeo.sources.tables import locate, read_table
from parkgeo.units import WGS84, Ints

ON_CLOSED_STREET = "on a street closed by --closed"
CUT_OFF = "cut off by a closed street"
_MOST_NAMED = 40


def route_around_closures(
    network: StreetNetwork, blocks: Blocks, settings: Settings
) -> tuple[Blocks, Routing]:
    """Return the blocks that can still be patrolled, with their ids, and the ways between them."""
    if settings.closed is None:
        return blocks, build_routing(network, blocks.table, settings)
    ways = Ways(network, on_foot=settings.mode == "walk")
    closed, notes = _read_closed_ways(network, ways, settings)
    depot = place_depot(network, blocks.table, settings)[1]
    _require_some(blocks.table[~blocks.table["stretch"].isin(closed)], blocks)
    network = without_edges(network, ways.with_sidewalks(closed))

    table = blocks.table.join(network.stretches["part"], on="stretch")
    served = table[table["part"] != NO_PART].assign(share=1)
    _require_some(served, blocks)
    reasons = pd.Series(index=table.index, dtype="str")
    reasons[table["part"] != choose_part(served, network.stretches, settings)] = CUT_OFF
    reasons[table["stretch"].isin(closed)] = ON_CLOSED_STREET
    for kind, reason in ((Kind.BLOCKS_CLOSED, ON_CLOSED_STREET), (Kind.BLOCKS_CUT_OFF, CUT_OFF)):
        if len(lost := table[reasons == reason]):
            named = _some(list(lost["block_id"] + " (" + lost["street"] + ")"))
            notes.append(Note(kind, blocks=named, ids=tuple(lost["block_id"])))

    blocks = without_blocks(blocks, reasons)
    routing = build_routing(network, blocks.table, settings, depot)
    if moved_m := routing.depot.distance(depot):
        notes.append(Note(Kind.DEPOT_MOVED, metres=moved_m))
    return replace(blocks, notes=(*blocks.notes, *notes)), routing


def _require_some(left: pd.DataFrame, blocks: Blocks) -> None:
    if left.empty:
        raise InputError(
            f"--closed closes or cuts off all {len(blocks.table):,} metered blocks. It takes the "
            "streets that are closed, so in QGIS choose only the selected features."
        )


def _read_closed_ways(
    network: StreetNetwork, ways: Ways, settings: Settings
) -> tuple[Ints, list[str]]:
    assert settings.closed
    table = read_table(settings.closed, "--closed", prefer=("closed", "closures"))
    located = locate(table, near=tuple(network.edges.to_crs(WGS84).total_bounds))
    shapes = gpd.GeoSeries(located.shapes, crs=WGS84).to_crs(network.crs)
    placed = shapes[np.isfinite(shapes.bounds).all(axis="columns") & np.isfinite(shapes.length)]
    by_row = {row: ways.closed_by(shape) for row, shape in placed.make_valid().items()}
    closed = np.unique([way for own in by_row.values() for way in own]).astype(int)
    if not len(closed):
        raise InputError(
            f"Nothing in {table.name} lies on a street that a patrol may {settings.mode} on. Draw "
            f"a line along the street, within {REACH_M:g} m of its middle, or a short one across "
            "it, and check that the file states its coordinate system."
        )
    streets = _some(_street_names(network, ways, closed))
    notes = [*table.notes, *located.notes]
    notes.append(Note(Kind.STREETS_CLOSED, file=table.name, streets=streets))
    if idle := [str(row + 1) for row in shapes.index if not len(by_row.get(row, ()))]:
        notes.append(Note(Kind.CLOSES_NOTHING, file=table.name, rows=_some(idle), reach=REACH_M))
    return closed, notes


def _street_names(network: StreetNetwork, ways: Ways, closed: Ints) -> list[str]:
    """Name each closed street once, with the corners where its closure begins and ends."""
    is_stretch = closed < len(network.stretches)
    names = {}
    for street, own in network.stretches.iloc[closed[is_stretch]].groupby("street"):
        corners = Counter(np.ravel(own[["from_street", "to_street"]].drop_duplicates()))
        ends = [corner for corner, count in corners.items() if corner and count == 1]
        span = f" from {ends[0]} to {ends[1]}" if len(ends) == 2 else ""
        names[street] = (street or UNNAMED) + span
    for name in network.edges["name"][np.isin(ways.of_edge, closed[~is_stretch])]:
        names.setdefault(name, name or "paths or ramps with no name")
    return list(names.values())


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
