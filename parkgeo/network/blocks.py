"""Gather meter records into blocks, and say why any record is left out."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from shapely.ops import substring

from parkgeo.network.osm_parking.spots import LOT_M2_PER_SPACE
from parkgeo.network.parts import NO_PART, choose_part, parts_note
from parkgeo.network.signs import name_by_meters
from parkgeo.network.snapping import LOT_REACH_M, snap
from parkgeo.network.streets import StreetNetwork
from parkgeo.settings import Settings

KERB_M_PER_SPACE = 6.0
USABLE_KERB_SHARE = 0.7
"""Of a whole block's kerb; corners, drives and bus stops take the rest."""
LOT_SPACES_IF_UNKNOWN = 20
UNNAMED = "Unnamed street"

_SOURCE_RANK = {"inventory": 0, "osm_tag": 1, "osm_machine": 2, "zone": 3, "assumed": 4}
_LOT_MARK_M = 12.0


@dataclass(frozen=True, eq=False)
class Blocks:
    table: gpd.GeoDataFrame
    """A row for each block, in the network's projection, with its `stretch` and `offset_m`."""
    links: pd.DataFrame
    """A row for each record on each block: the record's values, `record`, `block`, its `spaces`
    there, and whether those were `estimated`."""
    records: gpd.GeoDataFrame
    """Every record, with `block_id` (of the block with most of it) or else `skip_reason`."""
    notes: tuple[str, ...]
    on_closed_streets: int
    """How many records lie on streets that a patrol may not use."""


def build_blocks(
    records: gpd.GeoDataFrame,
    network: StreetNetwork,
    boundary: shapely.Geometry | None,
    settings: Settings,
    *,
    keep_ids: bool = False,
) -> Blocks:
    """With `keep_ids`, the records are earlier blocks and pass their ids on."""
    projected = records.to_crs(network.crs)
    links, reasons, notes, closed = _link(projected, network.kerbs, boundary, settings)
    links = _count_spaces(links, projected, network.stretches)
    if settings.each_side:
        links = _split_sides(links)
    table, links = _group(links, network.stretches, settings.each_side)
    name_by_meters(table, links, network.stretches["marks"])
    table.insert(0, "block_id", _ids(links, len(table), keep_ids))
    links["block_id"] = table["block_id"].to_numpy()[links["block"]]
    links["block_street"] = table["street"].to_numpy()[links["block"]]
    records = records.assign(block_id=main_block_ids(links, records.index), skip_reason=reasons)
    return Blocks(table, links, records, notes, closed)


def main_block_ids(links: pd.DataFrame, records: pd.Index) -> pd.Series:
    """Return, by record, the id of the block that has most of it."""
    main = links.sort_values("share", kind="stable").drop_duplicates("record", keep="last")
    return main.set_index("record")["block_id"].reindex(records).astype("str")


def _link(
    records: gpd.GeoDataFrame,
    stretches: gpd.GeoDataFrame,
    boundary: shapely.Geometry | None,
    settings: Settings,
) -> tuple[pd.DataFrame, pd.Series, tuple[str, ...], int]:
    reasons = records["skip_reason"].copy()

    def skip(rows: pd.Series | np.ndarray, reason: str | pd.Series) -> None:
        reasons.mask(reasons.isna() & rows, reason, inplace=True)

    def keep(links: pd.DataFrame, reason: str | pd.Series) -> pd.DataFrame:
        skip(~records.index.isin(links["record"]), reason)
        return links

    skip(~np.isfinite(records.bounds).all(axis=1), "no location")
    skip(records["spaces"] == 0, "no spaces")
    skip(records["price"] == 0, "free")

    links = snap(records[reasons.isna()], stretches, settings.max_snap_m)
    snapped = records.index.isin(links["record"])
    skip(~snapped & (records["kind"] == "lot"), f"more than {LOT_REACH_M:g} m from a street")
    skip(~snapped, f"more than {settings.max_snap_m:g} m from a street")
    links = links.join(records.drop(columns=["geometry", "side", "skip_reason"]), on="record")
    if boundary is not None:
        # A point is judged where it stands; a line, piece by piece.
        on_street = stretches.geometry[links["stretch"]].interpolate(links["offset_m"].to_numpy())
        own = records.geometry.centroid[links["record"]]
        inside = shapely.intersects(boundary, np.where(links["kerb_m"] > 0, on_street, own))
        links = keep(links[inside], "outside the boundary")
    links = links.join(stretches[["part", "closure"]], on="stretch")
    closed = links[links["closure"] != ""]
    links = keep(links.drop(closed.index), _closures(closed, stretches).reindex(records.index))
    links = keep(
        links[links["part"] != NO_PART], "on a street that a patrol cannot both reach and leave"
    )
    apart = links[links["part"] != choose_part(links, stretches, settings)]
    links = keep(links.drop(apart.index), "on a street not connected to the planned ones")
    apart = apart[~apart["record"].isin(links["record"])]
    notes = (parts_note(apart, stretches),) if len(apart) else ()

    # Machines and zones only say that a kerb is paid, so they yield to any better record of it.
    rank = links["source"].map(_SOURCE_RANK)
    best = rank.groupby([links["stretch"], links["kind"]]).transform("min")
    links = keep(
        links[(rank == best) | links["spaces"].notna()], "on a kerb that is already counted"
    )
    links = links.drop(columns=["part", "closure"]).reset_index(drop=True)
    return links, reasons, notes, closed["record"].nunique()


def _closures(closed: pd.DataFrame, stretches: gpd.GeoDataFrame) -> pd.Series:
    """By record, a reason that names the closed street which has most of it."""
    main = closed.sort_values("share", kind="stable").drop_duplicates("record", keep="last")
    ways = stretches.loc[main["stretch"]].set_index(main["record"])
    name = (ways["street"] + ", ").where((ways["street"] != "") & ~ways["last_resort"], "")
    is_near = ways["last_resort"] | (main["kind"] == "lot").to_numpy()
    return is_near.map({True: "near ", False: "on "}).astype("str") + name + ways["closure"]


def _count_spaces(
    links: pd.DataFrame, records: gpd.GeoDataFrame, stretches: gpd.GeoDataFrame
) -> pd.DataFrame:
    """Share out stated spaces in whole numbers, and estimate the rest from length or area."""
    stated = links["spaces"] * links["share"]
    whole_street = links["source"].isin(["zone", "assumed"]) | (links["kerb_m"] == 0)
    # A single machine serves one kerb even when it was mapped on the centre line.
    kerbs = np.where((links["side"] == "both") & (links["kerb_m"] > 0), 2, 1)
    block_m = stretches.length.to_numpy()[links["stretch"]] * USABLE_KERB_SHARE
    room = kerbs * np.where(whole_street, block_m, links["kerb_m"]) / KERB_M_PER_SPACE
    kerb = [links["stretch"], links["side"], links["kind"]]
    sharing = (stated.isna() & whole_street).groupby(kerb).transform("sum").clip(lower=1)
    left_over = (room - stated.groupby(kerb).transform("sum")).clip(lower=0) / sharing
    lot_m2 = records.area[links["record"]].to_numpy()
    in_lot = np.where(lot_m2 > 0, lot_m2 / LOT_M2_PER_SPACE, LOT_SPACES_IF_UNKNOWN)
    estimate = np.select([links["kind"] == "lot", whole_street], [in_lot, left_over], room)

    spaces = stated.fillna(pd.Series(estimate))
    running = spaces.groupby(links["record"]).cumsum()
    whole = (running + 1e-9).round() - (running - spaces + 1e-9).round()
    links = links.assign(spaces=whole, estimated=stated.isna())
    main = links.index.isin(links.groupby("record")["share"].idxmax())
    return links[(whole > 0) | (main & (whole.groupby(links["record"]).transform("sum") == 0))]


def _split_sides(links: pd.DataFrame) -> pd.DataFrame:
    shared = (links["side"] == "both") & (links["kind"] != "lot")
    both = links[shared]
    left = both.assign(side="left", spaces=both["spaces"] // 2)
    right = both.assign(side="right", spaces=both["spaces"] - left["spaces"])
    return pd.concat([links[~shared], left[left["spaces"] > 0], right], ignore_index=True)


def _group(
    links: pd.DataFrame, stretches: gpd.GeoDataFrame, each_side: bool
) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """Number the blocks by street name, so that a table of them reads in order."""
    is_lot = links["kind"] == "lot"
    names = stretches["street"].replace("", UNNAMED).to_numpy()
    # The meters of one lot come as many records, and join where they reach the same street.
    keys = [
        pd.Series(names[links["stretch"]], index=links.index),
        links["stretch"],
        is_lot,
        links["side"].where(~is_lot & each_side, ""),
    ]
    links = links.assign(block=links.groupby(keys).ngroup()).reset_index(drop=True)
    ranked = links.iloc[links["source"].map(_SOURCE_RANK).argsort(kind="stable")]
    table = ranked.groupby("block").agg(
        stretch=("stretch", "first"),
        source=("source", "first"),
        kind=("kind", "first"),
        side=("side", "first"),
        sides=("side", "nunique"),
        spaces=("spaces", "sum"),
        offset_m=("offset_m", "mean"),
    )
    table = table.join(stretches[["from_street", "to_street", "geometry"]], on="stretch")
    table = gpd.GeoDataFrame(table.reset_index(drop=True), crs=stretches.crs)
    table.insert(0, "street", names[table["stretch"]])
    table["kind"] = table["kind"].where(table["kind"] == "lot", "kerb")
    table["side"] = table["side"].where(table.pop("sides") == 1, "both")
    table["spaces"] = table["spaces"].clip(lower=1).astype(int)
    table["length_m"] = table.length.where(table["kind"] == "kerb", 0.0)
    for row in table[table["kind"] == "lot"].itertuples():
        table.loc[row.Index, "geometry"] = _lot_mark(row.geometry, row.offset_m)
    return table, links


def _lot_mark(street: shapely.LineString, offset_m: float) -> shapely.LineString:
    """A lot is served at one point, and drawn as the few metres of street around it."""
    start = np.clip(offset_m - _LOT_MARK_M / 2, 0, max(street.length - _LOT_MARK_M, 0))
    return substring(street, start, start + _LOT_MARK_M)


def _ids(links: pd.DataFrame, count: int, keep_ids: bool) -> pd.Series:
    earlier = links.groupby("block")["record_id"].first()
    numbers = earlier.str.extract(r"^B(\d{4,9})$")[0].astype(float)
    numbers = numbers.where(~numbers.duplicated() & keep_ids)
    fresh = numbers.isna().cumsum() + (0 if numbers.isna().all() else numbers.max())
    width = max(4, len(str(count)))
    return pd.Series([f"B{int(n):0{width}d}" for n in numbers.fillna(fresh)], dtype="str")
