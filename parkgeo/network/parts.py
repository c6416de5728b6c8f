"""The parts of a network within which round trips are possible, and the one to plan."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.units import WGS84, Bools, Floats, Ints

NO_PART = -1
_SCRAP_SHARE = 0.1
_SCRAP_PENALTY_M = 200.0


def find_parts(turns: Ints, state_m: Floats) -> tuple[Ints, Bools]:
    """Each state's strongly connected part, from the longest, and which turns are in a part."""
    graph = csr_array((np.ones(len(turns)), turns.T), shape=(len(state_m),) * 2)
    count, label = connected_components(graph, connection="strong")
    in_part = label[turns[:, 0]] == label[turns[:, 1]]
    pairs = turns[in_part]
    if not len(pairs):
        raise InputError(
            "These streets allow no round trip, since all are closed, or one-way with none that "
            "leads back. Give --streets a larger area, or try another --mode or --shift."
        )
    on_cycle = np.unique(pairs[:, 0])
    length_m = np.bincount(label[on_cycle], weights=state_m[on_cycle], minlength=count)
    part = np.full(len(label), NO_PART)
    part[on_cycle] = np.argsort(np.argsort(-length_m, kind="stable"))[label[on_cycle]]
    return part, in_part


def choose_part(links: pd.DataFrame, stretches: gpd.GeoDataFrame, settings: Settings) -> int:
    """Of the parts with meters, the one at the depot, or else the one with most spaces."""
    spaces = (links["spaces"].fillna(1) * links["share"]).groupby(links["part"]).sum()
    if len(spaces) < 2 or settings.depot is None:
        return int(spaces.idxmax()) if len(spaces) else NO_PART
    distance = stretches.distance(given_depot(settings, stretches)).groupby(stretches["part"]).min()
    # A depot beside a gated lane with two meters still means the town around it.
    is_scrap = spaces < _SCRAP_SHARE * spaces.max()
    return int((distance[spaces.index] + _SCRAP_PENALTY_M * is_scrap).idxmin())


def given_depot(settings: Settings, like: gpd.GeoDataFrame) -> shapely.Point:
    """The depot of the settings, in the projection of a table."""
    assert settings.depot
    point = shapely.Point(settings.depot.lon, settings.depot.lat)
    return gpd.GeoSeries([point], crs=WGS84).to_crs(like.crs)[0]


def parts_note(apart: pd.DataFrame, stretches: gpd.GeoDataFrame) -> str:
    """What to tell the user about links that lie outside the chosen part."""
    largest = apart[apart["part"] == apart["part"].mode()[0]]
    street = stretches.geometry[largest["stretch"].mode()[:1]]
    there = street.interpolate(0.5, normalized=True).to_crs(WGS84).iloc[0]
    return (
        f"The meters lie in {apart['part'].nunique() + 1} parts of the street network that are not "
        "connected by any legal round trip. One part is planned, which leaves out "
        f"{apart['record'].nunique():,} of the records. Plan the largest other part with --depot "
        f"{there.y:.5f},{there.x:.5f}, or give --streets a wider area that joins them."
    )
