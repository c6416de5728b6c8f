"""A city's present beats: which blocks are on which route, and how often it is patrolled."""

import re
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from parkgeo.errors import InputError
from parkgeo.sources.block_rows import ID_NAMES, Placed, holds_block_ids, place_rows, shapes_of
from parkgeo.sources.street_names import street_key
from parkgeo.sources.tables import Table, columns_named, read_table
from parkgeo.sources.tables.columns import squeezed
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import fold, id_key, parse_duration, parse_number

NAME_COLUMNS = (
    "(patrol)?(route|beat|round)s?(id|name|no|number)?",
    "(zone|area|officer)(id|name|no)?",
)
_VISITS = "(visits|patrols|passes|times|frequency|freq)"
_PER_HOUR = f"(patrol)?(frequency|freq)|{_VISITS}(per|an)?(hour|hr|h)|perhour"
_PER_SHIFT = f"{_VISITS}?(per|a)(shift|day)"
_HEADWAY = "(headway|interval|every)(in)?(m|min|mins|minutes|h|hr|hrs|hours)?|minutesbetween.*"
_ORDER = "stoporder|(stop)?(order|sequence|seq)|stop(no|number)?"
_FEWEST_AN_HOUR, _MOST_AN_HOUR = 1 / 168, 60


@dataclass(frozen=True, eq=False)
class Beats:
    stops: pd.DataFrame
    """A row for each block of each beat: block (its position), route, frequency and order."""
    notes: tuple[str, ...]


def read_beats(
    path: Path, blocks: gpd.GeoDataFrame, links: pd.DataFrame, shift_hours: float
) -> Beats:
    """Rows are placed by block id, else by their shapes, else by meter id or by street."""
    table = _table(path)
    # A plan's blocks may also carry the city's own routes and beats.
    ours = {"planned_beat_id": "beatid", "stop_order": "routeid"}
    own = [name for mark, name in ours.items() if mark in table.columns]
    rows = pd.DataFrame({"route": table.text(_column(table, "route", *own, *NAME_COLUMNS))})
    rows["frequency"] = _frequency(table, shift_hours)
    order = columns_named(table, _ORDER)
    rows["order"] = table.parsed(order[0], parse_number) if order else np.nan
    rows = _patrolled(table, rows)

    (found, renumbered), key = matches(table, blocks, links)
    stops = rows.join(found, how="inner")
    if stops.empty:
        raise InputError(
            f"No patrolled row of {table.name} matches a metered block by {key}. Here a block_id "
            f'looks like "{blocks["block_id"].iloc[0]}" and a street like '
            f'"{blocks["street"].iloc[0]}". Start from the blocks layer of a plan for this place.'
        )
    notes = [*table.notes, *renumbered]
    if lost := len(rows.index.difference(stops.index)):
        notes.append(
            f"{lost:,} of the {len(rows):,} patrolled rows of {table.name} match no metered block "
            f"by {key}, and were left out of the present beats."
        )
    # A row that covers several blocks says nothing of their order.
    stops["order"] = stops["order"].mask(stops.index.duplicated(keep=False))
    stops = stops.sort_values("frequency", ascending=False, kind="stable")
    return Beats(stops.drop_duplicates(["route", "block"]).reset_index(drop=True), tuple(notes))


def has_frequencies(path: Path) -> bool:
    return states_frequency(_table(path))


def states_frequency(table: Table) -> bool:
    return bool(columns_named(table, _PER_HOUR, _HEADWAY, _PER_SHIFT))


def one_spelling(names: pd.Series) -> pd.Series:
    """Names that differ only in case or leading zeros, each as it was first written."""
    return names.groupby(names.map(id_key)).transform("first")


def _table(path: Path) -> Table:
    table = read_table(path, "--beats", prefer=("beats", "blocks"))
    if states_frequency(table):
        return table
    # A plan of beats keeps its frequencies with its blocks.
    return read_table(path, "--beats", prefer=("blocks", "beats"))


def _column(table: Table, role: str, *patterns: str) -> str:
    if found := columns_named(table, *patterns):
        return found[0]
    raise table.lacks(
        f"has no {role} column. --beats takes a column named route, and one named frequency "
        "(patrols an hour), headway_minutes or visits_per_shift. To make loops for beats that "
        "have no frequencies, use plan --patrol beats."
    )


def _frequency(table: Table, shift_hours: float) -> pd.Series:
    column = _column(table, "frequency", _PER_HOUR, _HEADWAY, _PER_SHIFT)
    name = squeezed(column)

    def per_hour(text: str) -> float | None:
        above, below = map(parse_number, f"{text}/1".split("/")[:2])
        if (number := above / below if above is not None and below else None) is None:
            hours = parse_duration(fold(text).removeprefix("every").strip())
            return 1 / hours if hours else None
        if number and re.fullmatch(_HEADWAY, name):
            return (1 if re.search("(h|hrs?|hours)$", name) else 60) / number
        return number / shift_hours if re.fullmatch(_PER_SHIFT, name) else number

    rate = table.parsed(column, per_hour)
    cure = 'Give from one patrol a week to 60 an hour, as 0.5, 2/3 or "every 90 min".'
    table.require(column, (rate == 0) | rate.between(_FEWEST_AN_HOUR, _MOST_AN_HOUR), cure)
    return rate


def _patrolled(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """A route's frequency need be written only once."""
    rows = rows.dropna(subset="route")
    rows["route"] = one_spelling(rows["route"])
    stated = rows.groupby("route")["frequency"].transform("first")
    if len(silent := rows["route"][stated.isna()].unique()):
        raise InputError(
            f"{table.name} gives no frequency for route {listing(silent, 5)}. Fill it in, with 0 "
            "for a route that is not patrolled."
        )
    rows["frequency"] = rows["frequency"].fillna(stated)
    return rows[rows["frequency"] > 0]


def matches(table: Table, blocks: gpd.GeoDataFrame, links: pd.DataFrame) -> tuple[Placed, str]:
    """Return the blocks that each row names, and what they were matched by."""
    for column in columns_named(table, ID_NAMES):
        if holds_block_ids(table, column, blocks):
            return place_rows(table, column, blocks, links), f'"{column}"'
    if shapes_of(table, blocks) is not None:
        return place_rows(table, None, blocks, links), "its place"
    for column in columns_named(table, "(meter|record|space)(id|no|number)?"):
        ids = links["record_id"].map(id_key, na_action="ignore")
        if len(found := _joined(table.parsed(column, id_key, "str"), ids, links["block"])):
            return Placed(found), f'"{column}"'
    for column in columns_named(table, "street(name)?"):
        keys, names = table.parsed(column, street_key, "str"), blocks["street"].map(street_key)
        return Placed(_joined(keys, names, np.arange(len(blocks)))), f'"{column}"'
    return Placed(pd.Series(name="block", dtype=int)), "block_id, shape, meter_id or street"


def _joined(keys: pd.Series, known: pd.Series, positions: np.ndarray | pd.Series) -> pd.Series:
    lookup = pd.Series(np.asarray(positions), index=known.to_numpy(), name="block")
    return keys.dropna().to_frame("key").join(lookup, on="key", how="inner")["block"]
