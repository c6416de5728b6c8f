"""Turn paid districts into meter records: which streets have their spaces, and how many each."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.errors import InputError
from parkgeo.network.blocks import KERB_M_PER_SPACE, USABLE_KERB_SHARE
from parkgeo.network.paid_streets import main_streets, mostly_inside, street_records, with_kerbs
from parkgeo.network.streets import StreetNetwork
from parkgeo.sources.districts import has_terms
from parkgeo.sources.doubts import Doubt
from parkgeo.sources.meter_table import Meters
from parkgeo.sources.tables.table import listing
from parkgeo.units import WGS84, Floats

Shops = Callable[[], Sequence[shapely.Geometry]]
"""Gives the shops and restaurants, in degrees. Bare polygons do not ask for them."""

METERED_SHARE = 0.4
"""Of the room on a metered block. Four cities' meter files fill from 30% to 51% of it."""
_TERMS = ["price", "time_limit", "paid_hours", "assumed", "skip_reason"]
_ODDS_BY_CLASS = {
    **dict.fromkeys(("primary", "secondary", "tertiary"), 1.0),
    **dict.fromkeys(("residential", "unclassified", "trunk"), 0.5),
}
_ODDS_OF_OTHERS = 0.1
_ODDS_IF_UNNAMED = 0.2
_LIKELY = 0.5
_FRONTAGE_M = 50.0
_ENOUGH_SHOPS = 3
_EDGE_M = 1.0
"""This margin takes in a street that a district's edge was drawn along."""


def meters_in_districts(
    districts: Meters, network: StreetNetwork, shops: Shops, name: str, *, alone: bool = True
) -> Meters:
    """Return a record for each paid street, with its district's terms. `name` is their file's.

    Bare polygons, and districts that are not `alone` but beside a meter file, take every street.
    """
    areas = districts.records.dropna(subset="geometry").to_crs(network.crs)
    areas = areas.set_geometry(areas.make_valid())
    streets = mostly_inside(with_kerbs(network.stretches), areas.union_all().buffer(_EDGE_M))
    if streets.empty:
        raise InputError(
            f"No street lies inside {name}. Check that --paid-zone covers the same "
            "place as the streets, and that the file states its coordinate system."
        )
    streets = streets.assign(district=_district_of(streets, areas), room=_room(streets))
    is_bare = not has_terms(districts)
    if is_bare or not alone:
        paid = streets.assign(spaces=np.nan)
    else:
        paid = _likeliest(streets, areas, network, shops())
    own = areas.loc[paid["district"]].reset_index(drop=True)
    records = street_records(paid, areas["source"].iloc[0])
    records[_TERMS], records["spaces"] = own[_TERMS], paid["spaces"].to_numpy()
    # Even where the total is the city's own, no block's part of it is.
    is_shared = records["spaces"].notna() & (records["assumed"] != "spaces")
    records.loc[is_shared, "assumed"] = (records["assumed"] + ", ").fillna("") + "spaces"
    if is_bare:
        return Meters(records, districts.notes, doubts=districts.doubts, districts=districts)
    return Meters(
        records,
        notes=(*districts.notes, *_notes(areas, paid)),
        doubts=(*districts.doubts, *_doubts(districts.records, paid)),
        currency=districts.currency,
        areas=own[["record_id"]].set_axis(["paid_district"], axis=1),
        districts=districts,
    )


def beside_meters(listed: Meters, in_districts: Meters) -> Meters:
    """Return a meter file's records followed by the districts', which yield to them."""
    assert in_districts.districts
    areas = in_districts.areas.rename(index=lambda row: row + len(listed.records))
    return replace(
        listed,
        records=pd.concat([listed.records, in_districts.records], ignore_index=True),
        notes=(*listed.notes, *in_districts.districts.notes),
        doubts=(*listed.doubts, *in_districts.doubts),
        currency=listed.currency or in_districts.currency,
        areas=pd.concat([listed.areas, areas]),
        districts=in_districts.districts,
    )


def _district_of(streets: gpd.GeoDataFrame, areas: gpd.GeoDataFrame) -> pd.Series:
    """Return the smallest district that has most of a street, or else the one that has most."""
    lines, outlines = streets.geometry.to_numpy(), areas.buffer(_EDGE_M).to_numpy()
    area, street = shapely.STRtree(lines).query(outlines, "intersects")
    inside = shapely.length(shapely.intersection(lines[street], outlines[area]))
    share = np.minimum(inside / shapely.length(lines[street]), 0.51)
    best = np.lexsort((shapely.area(outlines[area]), -share))
    found = pd.Series(areas.index[area[best]], streets.index[street[best]])
    return found[~found.index.duplicated()]


def _likeliest(
    streets: gpd.GeoDataFrame,
    areas: gpd.GeoDataFrame,
    network: StreetNetwork,
    shops_degrees: Sequence[shapely.Geometry],
) -> gpd.GeoDataFrame:
    """Return the streets that get some of their district's `spaces`."""
    # A street that no patrol can serve would lose its part of the count.
    streets = main_streets(streets[streets["closure"] == ""]).assign(spaces=0.0)
    streets["odds"] = _odds(streets, network, shops_degrees)
    for district, own in streets.groupby("district"):
        count, odds = areas["spaces"][district], own["odds"]
        if np.isnan(count):
            own = own[odds >= min(_LIKELY, odds.max())]
            count = np.ceil(METERED_SHARE * own["room"].sum())
        odds = own["odds"] * (1 + _depth(own, areas.geometry[district]))
        room = own["room"][odds.sort_values(ascending=False, kind="stable").index]
        streets.loc[room.index, "spaces"] = _shared(count, room)
    return streets[streets["spaces"] > 0]


def _room(streets: gpd.GeoDataFrame) -> pd.Series:
    kerbs = np.where(streets["side"] == "both", 2, 1)
    return kerbs * streets.length * USABLE_KERB_SHARE / KERB_M_PER_SPACE


def _odds(
    streets: gpd.GeoDataFrame, network: StreetNetwork, shops_degrees: Sequence[shapely.Geometry]
) -> pd.Series:
    """Meters are likeliest on through streets with names, and in front of shops."""
    middles = streets.interpolate(0.5, normalized=True)
    edge = network.edges.sindex.nearest(middles, return_all=False)[1]
    classes = network.edges["highway"].iloc[edge].set_axis(streets.index)
    shops = gpd.GeoSeries(shops_degrees, crs=WGS84).to_crs(streets.crs).centroid
    beside = shops.sindex.query(streets.geometry, "dwithin", distance=_FRONTAGE_M)[0]
    return (
        classes.map(_ODDS_BY_CLASS).astype(float).fillna(_ODDS_OF_OTHERS)
        * np.where(streets["street"] == "", _ODDS_IF_UNNAMED, 1)
        * (1 + np.bincount(beside, minlength=len(streets)).clip(max=_ENOUGH_SHOPS))
    )


def _depth(streets: gpd.GeoDataFrame, area: shapely.Geometry) -> pd.Series:
    """Return how far inside an area each street lies, from 0 at its edge to about 1."""
    metres = streets.interpolate(0.5, normalized=True).distance(area.boundary)
    return metres / (metres.max() + _EDGE_M)


def _shared(count: float, room: pd.Series) -> Floats:
    """Return whole numbers that add up to `count`, on as many of the first streets as it needs."""
    is_needed = METERED_SHARE * (room.cumsum() - room) < count
    is_needed.iloc[0] = True
    running = np.cumsum((room * is_needed).to_numpy())
    return np.diff(np.round(count * running / running[-1]), prepend=0)


def _notes(areas: gpd.GeoDataFrame, paid: gpd.GeoDataFrame) -> Iterator[str]:
    used = areas[areas["skip_reason"].isna() & areas.index.isin(paid["district"])]
    if len(names := used["record_id"][used["spaces"].isna()]):
        yield (
            f"Every likely street in {listing(names, 3)} was taken to be metered, which can count "
            'several times too many spaces. Give each district\'s number in a column "spaces".'
        )
    if len(names := used["record_id"][used["spaces"].notna() & (used["source"] == "zone")]):
        yield (
            f"The spaces of {listing(names, 3)} were spread over the likeliest curbs, so the "
            "blocks are an estimate. Check them on the map."
        )


def _doubts(districts: gpd.GeoDataFrame, paid: gpd.GeoDataFrame) -> Iterator[Doubt]:
    is_lost = districts["skip_reason"].isna() & ~districts.index.isin(paid["district"])
    if (is_lost := is_lost | districts.geometry.isna()).any():
        yield Doubt(
            f"{listing(districts['record_id'][is_lost], 3)} got no street, and so no patrols. Draw "
            "each district as a polygon around most of a block that a patrol can reach.",
            is_lost.mean(),
        )
    room = paid["room"].groupby(paid["district"]).sum().reindex(districts.index)
    for district in districts[districts["spaces"] > room].itertuples():
        yield Doubt(
            f'"{district.record_id}" states {district.spaces:,.0f} spaces, and its curbs have room '
            f"for about {room[district.Index]:,.0f}. All were put on them. Check the number and "
            "the outline, and leave out the spaces of garages.",
            district.spaces / districts["spaces"].sum(),
        )
