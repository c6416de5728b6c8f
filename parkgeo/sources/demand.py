"""A table of arrivals or occupancy, and stays, joined to the meters by meter, block or street."""

from collections import defaultdict

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.sources.block_rows import ID_NAMES, holds_block_ids, place_rows
from parkgeo.sources.meters import identity, usage
from parkgeo.sources.meters.reading import Reading
from parkgeo.sources.street_names import street_key, street_stem
from parkgeo.sources.tables import Table, columns_named
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import fold, id_key

_VALUES = ["arrival_rate", "occupancy", "mean_stay", "stay_sd"]
_NO_BLOCK = "no block"
"""The key of a row whose block is gone, which must not then stand for its whole street."""
_KEY_NAMES = {  # most specific first
    "meter": (*identity.ID_NAMES, "space|bay"),
    "block": (ID_NAMES, "id"),
    "street": (*identity.STREET_NAMES, "location|name"),
}
_ASSUMED_AS = {"occupancy": "arrival_rate", "stay_sd": "stay_spread"}


def apply_demand(
    table: Table, blocks: pd.DataFrame, links: pd.DataFrame
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """A copy of `links` with the table's values, and notes. The most specific row wins."""
    reading = Reading(table)
    reading.choose(usage.clues(plain_stay="<stay>"))
    given = pd.DataFrame(usage.read_usage(reading))[_VALUES]
    if given.isna().all(axis=None):
        names = "occupancy, arrival_rate or mean_stay"
        raise table.lacks(f"gives no demand. --demand takes a column named {names}.")
    result = links.reset_index(drop=True)
    joins, renumbered = _joins(table, blocks, result)
    reached = pd.Series(False, index=result.index)
    for keys, targets in reversed(joins.values()):
        means = given.groupby(keys).mean()
        means["occupancy"] = usage.bounded_occupancy(reading, means["occupancy"])
        values = means.reindex(targets).set_axis(result.index)
        result = _overlaid(result, values)
        reached |= values.notna().any(axis="columns")
    summary = (
        f"{table.name} gave {listing(map(reading.first, reading.roles))} to "
        f"{result['block_id'][reached].nunique():,} of {result['block_id'].nunique():,} blocks, "
        f"joined by {listing(joins)}."
    )
    if any(keys.dropna().duplicated().any() for keys, _ in joins.values()):
        summary += " Rows for the same place were averaged."
    notes = (summary, *renumbered, *_unmatched(table, joins))
    return result.set_axis(links.index), tuple(dict.fromkeys((*notes, *reading.notes)))


_Joins = dict[str, tuple[pd.Series, pd.Series]]
"""By column, most specific first: the key of each row that it places, and of each link."""


def _joins(
    table: Table, blocks: pd.DataFrame, links: pd.DataFrame
) -> tuple[_Joins, tuple[str, ...]]:
    joins: _Joins = {}
    notes: tuple[str, ...] = ()
    is_placed = pd.Series(False, index=table.cells.index)
    named = {
        level: columns_named(table, *names, unless="^(from|to|cross)")
        for level, names in _KEY_NAMES.items()
    }
    everything = list(dict.fromkeys(column for columns in named.values() for column in columns))
    for level, columns in named.items():
        for column in columns:
            if len(everything) > 1 and _numbers_the_rows(table, column):
                continue
            keys, targets = _keys(level, table, column, links)
            has_ids = level == "block" and holds_block_ids(table, column, blocks)
            if has_ids:
                block, notes = place_rows(table, column, blocks, links)
                present = block.groupby(level=0).first().map(blocks["block_id"].map(id_key))
                keys = keys.mask(keys.notna(), present.reindex(keys.index).fillna(_NO_BLOCK))
            if has_ids or keys.isin(targets.dropna()).any():
                joins[column] = (keys.mask(is_placed), targets)
                is_placed |= keys.notna()
                break
    if any(keys.isin(targets.dropna()).any() for keys, targets in joins.values()):
        return joins, notes
    if not everything:
        names = "meter_id, block_id or street"
        raise table.lacks(f"does not say where its rows apply. Add a column named {names}.")
    example = links.iloc[0]
    raise InputError(
        f'Nothing in {table.name} matches: "{everything[0]}" holds '
        f"{listing(table.text(everything[0]).dropna().unique()[:3])}. Here a meter_id looks like "
        f'"{example["record_id"]}", a block_id like "{example["block_id"]}" and a street like '
        f'"{example["block_street"]}".'
    )


def _numbers_the_rows(table: Table, column: str) -> bool:
    counting = [str(number) for number in range(1, len(table) + 1)]
    return fold(column) == "id" and table.text(column).tolist() == counting


def _keys(
    level: str, table: Table, column: str, links: pd.DataFrame
) -> tuple[pd.Series, pd.Series]:
    if level == "street":
        keys = table.parsed(column, street_key, "str")
        on_block, stated = (_street_matches(links[c], keys) for c in ("block_street", "street"))
        return keys, on_block.fillna(stated)
    ids = links["record_id" if level == "meter" else "block_id"]
    return table.parsed(column, id_key, "str"), ids.map(id_key, na_action="ignore")


def _street_matches(names: pd.Series, keys: pd.Series) -> pd.Series:
    """For each name the fullest key that fits: "High St" fits North High Street."""
    by_stem = defaultdict(list)
    for key in keys.dropna().unique():
        by_stem[street_stem(key)].append(key)

    def best(name: str) -> str | None:
        words = set(street_key(name).split())
        fitting = (key for key in by_stem[street_stem(name)] if set(key.split()) <= words)
        return max(fitting, key=len, default=None)

    return names.map({name: best(name) for name in names.dropna().unique()}).astype("str")


def _overlaid(links: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    """Arrivals and occupancy are one quantity, and a spread goes with its mean."""
    earlier = links[_VALUES].copy()
    earlier.loc[values["arrival_rate"].notna() | values["occupancy"].notna(), _VALUES[:2]] = None
    earlier["stay_sd"] *= (values["mean_stay"] / earlier["mean_stay"]).fillna(1)
    assumed = links["assumed"]
    for name in _VALUES:  # What an earlier plan assumed is so no longer, once it is given.
        without = assumed.str.replace(rf"{_ASSUMED_AS.get(name, name)}(, )?", "", regex=True)
        assumed = assumed.where(values[name].isna(), without)
    return links.assign(**values.fillna(earlier), assumed=assumed)


def _unmatched(table: Table, joins: _Joins) -> list[str]:
    is_matched = pd.concat(
        [keys.isin(targets.dropna()) for keys, targets in joins.values()], axis=1
    )
    labels = pd.concat([table.text(column) for column in joins], axis=1).bfill(axis=1).iloc[:, 0]
    lost = labels[~is_matched.any(axis=1)].fillna("(blank)")
    if lost.empty:
        return []
    return [
        f"{len(lost):,} of the {len(table):,} rows of {table.name} matched no meter, block or "
        f"street in this plan, and were not used: {listing(lost.unique(), 5)}."
    ]
