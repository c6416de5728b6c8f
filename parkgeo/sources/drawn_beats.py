"""Beats that a supervisor has drawn or edited: which blocks are in which."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.errors import InputError
from parkgeo.sources.areas import name_column
from parkgeo.sources.beats import NAME_COLUMNS, matches, one_spelling, states_frequency
from parkgeo.sources.tables import Table, columns_named, read_table
from parkgeo.sources.tables.table import listing
from parkgeo.units import Bools

_BEAT = "beat(id|name|no|number)?"
_PLANNED = "plannedbe(atid)?"
"""A shapefile cuts the name short."""


@dataclass(frozen=True, eq=False)
class DrawnBeats:
    names: pd.Series
    """By the position of each block that is due, the name of its beat."""
    notes: tuple[str, ...]


def draws_beats(path: Path) -> bool:
    """Whether a file gives beats to plan, as against present ones with their frequencies."""
    table = read_table(path, "--beats", prefer=("beats", "blocks"))
    return bool(columns_named(table, _PLANNED)) or not states_frequency(table)


def read_drawn_beats(
    path: Path, blocks: gpd.GeoDataFrame, links: pd.DataFrame, due: Bools
) -> DrawnBeats:
    """Of a plan's own file, both layers count: an edited `beat_id` first, then the polygons."""
    table = read_table(path, "--beats", prefer=("beats", "blocks"))
    names, notes = _names(table, blocks, links)
    source = table.name
    other = read_table(path, "--beats", prefer=("blocks", "beats"))
    if other.name != table.name and (planned := columns_named(other, _PLANNED)):
        now = _names(other, blocks, links)[0]
        before = _names(other, blocks, links, planned[0])[0].reindex(now.index)
        edited = now[now != before]
        names = one_spelling(edited.combine_first(names))
        moved = int((names.reindex(now.index).fillna(now) != now).sum())
        source = (
            f"{path.name}, where the polygons change the beat of {moved:,} blocks and an edited "
            f"beat_id that of {len(edited):,}"
        )
    names = names[due[names.index]]
    if names.empty:
        raise InputError(
            f"No beat of {table.name} holds a block that is paid in the shift. Start from the "
            "beats layer of a plan for this place, and check --shift and --day."
        )
    notes.insert(0, f"The {names.nunique():,} beats are those of {source}.")
    if len(empty := set(table.text(_name_column(table)).dropna()) - set(names)):
        notes.append(
            f"No paid block is in the beat {listing(sorted(empty), 5)}, so it was left out."
        )
    if len(outside := np.setdiff1d(np.flatnonzero(due), names.index)):
        middles = shapely.centroid(blocks.geometry.to_numpy())
        tree = shapely.STRtree(middles[names.index])
        nearest = tree.query_nearest(middles[outside], all_matches=False)[1]
        names = pd.concat([names, pd.Series(names.to_numpy()[nearest], outside)])
        notes.append(
            f"{len(outside):,} blocks are in none of the beats given, and each joined the nearest: "
            f"{listing(blocks['block_id'].iloc[outside], 5)}. To leave blocks out, use --boundary."
        )
    return DrawnBeats(names.sort_index(), (*table.notes, *notes))


def _name_column(table: Table) -> str:
    own = ["beatid"] if columns_named(table, _PLANNED) else []
    if found := columns_named(table, *own, _BEAT, *NAME_COLUMNS, "name|label", "id"):
        return found[0]
    if column := name_column(table):
        return column
    raise table.lacks("does not name its beats. Add a column named beat_id.")


def _require_one_shift(table: Table, blocks: pd.Series) -> None:
    """A week's layer has each shift's beats, on top of one another and under the same names."""
    for column in columns_named(table, "shift"):
        shifts = table.text(column)[blocks.index]
        if (shifts.groupby(blocks.to_numpy()).nunique() > 1).any():
            raise InputError(
                f"{table.name} has overlapping beats of the shifts {listing(shifts.unique(), 5)}. "
                "Keep those of one shift, by a filter in QGIS or in a copy. They then serve for "
                "every shift."
            )


def _names(
    table: Table, blocks: gpd.GeoDataFrame, links: pd.DataFrame, column: str | None = None
) -> tuple[pd.Series, list[str]]:
    """By block. One that two beats claim goes to the one that grew, or else to the smaller."""
    given = table.text(column or _name_column(table))
    (block, renumbered), key = matches(table, blocks, links)
    if table.shapes is not None and not column:
        # A polygon that was just drawn is a beat, whether or not it has a name yet.
        unnamed = given.isna() & (shapely.get_dimensions(table.shapes) == 2)
        given = given.mask(unnamed, "New " + unnamed.cumsum().astype(str))
    rows = one_spelling(given.dropna()).to_frame("name").join(block, how="inner")
    if rows.empty:
        raise InputError(
            f"No beat of {table.name} matches a metered block by {key}. Start from the beats or "
            "the blocks layer of a plan for this place."
        )
    _require_one_shift(table, rows["block"])
    size = rows.groupby(level=0)["block"].transform("size")
    stated = columns_named(table, "blocks")
    grown = (
        size > pd.to_numeric(table.text(stated[0]), errors="coerce")[rows.index] if stated else 0
    )
    rows = rows.assign(kept=1 - grown, size=size).drop_duplicates(["name", "block"])
    rows, notes = rows.sort_values(["kept", "size"], kind="stable"), list(renumbered)
    if twice := rows["block"][rows["block"].duplicated()].nunique():
        notes.append(
            f"{twice:,} blocks are in two beats of {table.name}. Each went to the one that had "
            "been enlarged, or else to the smaller."
        )
    return rows.drop_duplicates("block").set_index("block")["name"], notes
