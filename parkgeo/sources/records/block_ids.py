"""The block ids of a street count, as this plan numbers its blocks."""

import geopandas as gpd

from parkgeo.sources.block_rows import CLUE_NAMES, place_rows
from parkgeo.sources.records.observed import Sites
from parkgeo.sources.records.reading import Reading
from parkgeo.sources.records.roles import place_columns
from parkgeo.sources.records.rows import Coded
from parkgeo.sources.tables import Table, columns_named


def clue_columns(top: Table, kind: str) -> list[str]:
    """Return the columns by which a count's block ids can be checked."""
    has_ids = kind == "counts" and columns_named(top, "blockid")
    return columns_named(top, *CLUE_NAMES.values()) if has_ids else []


def present_block_ids(reading: Reading, column: str, sites: Sites) -> Coded:
    """Return a column of block ids with those of another numbering put right, or else blank."""
    clues = clue_columns(reading.top, reading.kind)
    if reading.kind != "counts" or not isinstance(sites.blocks, gpd.GeoDataFrame):
        return reading.rows.coded(column)
    columns = [column, *clues, *place_columns(reading.top).values()]
    codes, table = reading.rows.distinct_rows({name: name for name in columns}, reading.name)
    blocks = sites.blocks.to_crs(sites.blocks.estimate_utm_crs())
    block, notes = place_rows(table, column, blocks, sites.meters)
    reading.notes += notes
    ids = block.groupby(level=0).first().map(blocks["block_id"]).to_dict()
    return Coded(codes, [ids.get(row) for row in range(len(table))])
