"""Find the blocks that a table's rows speak of, also where its ids are of another numbering.

Ids change with the meter file, so each is checked by what else its row says: its place, corners,
meters or street. One id that proves to be another block's discredits them all.

A line matches the block with that line or those along it, a point the nearest block, and a polygon
those inside. Corners match in either order, and `kind`, `side` and `spaces` tell apart the blocks
that share them. A street alone matches only if it has one block.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.errors import InputError
from parkgeo.notes import Kind, Note
from parkgeo.sources.street_names import street_key, street_stem
from parkgeo.sources.tables import Table, columns_named, locate
from parkgeo.sources.tables.table import Shapes, listing, only
from parkgeo.sources.values import id_key
from parkgeo.units import WGS84

ID_NAMES = "block(id|no|number)?"
CLUE_NAMES = {
    "street": "(on)?street(name)?",
    "from_street": "from(st|stree|street)?",
    "to_street": "to(st|street)?",
    "meters": "(meter|record)ids?",
    **{name: name for name in ("side", "kind", "spaces")},
}
_NEAR_LINE_M, _NEAR_POINT_M, _SAME_LINE_M = 15.0, 30.0, 1.0
_OTHER_SIDE = {"left": "right", "right": "left"}

_Fits = dict[int, list[int]]
"""For each row that gives some clue, the positions of the blocks that fit it."""


class Placed(NamedTuple):
    block: pd.Series
    """By row, the position of each block that it speaks of."""
    notes: tuple[str, ...] = ()


def holds_block_ids(table: Table, column: str, blocks: pd.DataFrame) -> bool:
    """Tell a column of some plan's ids from one of a city's own, such as hundreds of addresses."""
    keys = table.parsed(column, id_key, "str").dropna()
    return bool((keys.isin(blocks["block_id"].map(id_key)) | keys.str.fullmatch(r"b\d{4,}")).any())


def place_rows(
    table: Table, id_column: str | None, blocks: pd.DataFrame, meters: pd.DataFrame
) -> Placed:
    """Place the rows that have a block id or a shape. `meters` has `record_id` and `block`."""
    rows, kind_of_row = _distinct_rows(table, id_column, blocks)
    positions = {id_key(own): position for position, own in enumerate(blocks["block_id"])}
    named = rows["id"][rows["id"] != ""].map(id_key).map(positions).dropna().astype(int)
    clues = _clues(rows, blocks, meters)
    fits = _best_fits(clues)
    wrong = [row for row, own in named.items() if row in fits and own not in fits[row]]
    if "shape" in rows and wrong:
        # A point at a corner may be nearer to the next block than to its own.
        shapes, own = rows["shape"][wrong].to_numpy(), blocks["geometry"].iloc[named[wrong]]
        is_near = shapely.dwithin(shapely.centroid(shapes), own.to_numpy(), _NEAR_POINT_M)
        wrong = np.array(wrong)[~is_near | (shapely.get_dimensions(shapes) == 1)].tolist()
    # A row that fits no block proves nothing, since it may only spell its street in another way.
    claimed = {own[0] for own in fits.values() if len(own) == 1}
    elsewhere = [row for row in wrong if fits[row] or named[row] in claimed]
    is_renumbered = bool(elsewhere) or named.empty or len(wrong) > len(named) / 2
    figures = {"file": table.name, "ids": listing(rows["id"][elsewhere or wrong].unique(), 3)}

    notes = []
    if is_renumbered:
        found = _told_apart(rows, fits, clues, blocks)
        if unsure := [row for row, own in found.items() if own is None]:
            raise InputError(_refusal(table, rows.loc[unsure], figures["ids"]))
        if wrong:
            notes.append(Note(Kind.IDS_OF_ANOTHER_PLAN, **figures))
    else:
        found = {row: own for row, own in clues["place"].items() if not rows["id"][row]}
        found |= {row: own for row, own in clues["meters"].items() if rows["id"][row]}
        found |= {row: [own] for row, own in named.items()}
        if wrong:
            notes.append(Note(Kind.IDS_ON_OTHER_STREETS, **figures))
    block = kind_of_row.map(found).explode().dropna().astype(int)
    return Placed(block.rename("block"), tuple(notes))


def _distinct_rows(
    table: Table, id_column: str | None, blocks: pd.DataFrame
) -> tuple[pd.DataFrame, pd.Series]:
    """Return the clues of each distinct row, and for each of the table's rows, which that is."""
    columns = {name: columns_named(table, names) for name, names in CLUE_NAMES.items()}
    texts = {name: table.text(own[0]) for name, own in columns.items() if own}
    rows = pd.DataFrame(
        {"id": table.text(id_column) if id_column else ""} | texts, table.cells.index
    )
    rows = rows.reindex(columns=["id", *CLUE_NAMES]).astype(object).fillna("")
    if (shapes := shapes_of(table, blocks)) is not None:
        rows["shape"] = shapes
        return rows[(rows["id"] != "") | rows["shape"].notna()], rows.index.to_series()
    kinds = rows.groupby([*rows]).ngroup()
    return rows.set_axis(kinds)[(rows["id"] != "").to_numpy()].drop_duplicates(), kinds


def shapes_of(table: Table, blocks: pd.DataFrame) -> Shapes | None:
    """Return the rows' shapes in the projection of the blocks, if the table has any."""
    if not isinstance(blocks, gpd.GeoDataFrame):
        return None
    try:
        located = locate(table, near=tuple(blocks.to_crs(WGS84).total_bounds))
    except InputError:
        if table.shapes is not None and not shapely.is_missing(table.shapes).all():
            raise
        return None
    return gpd.GeoSeries(located.shapes, crs=WGS84).to_crs(blocks.crs).make_valid().to_numpy()


def _clues(rows: pd.DataFrame, blocks: pd.DataFrame, meters: pd.DataFrame) -> dict[str, _Fits]:
    """Return what each kind of clue says, the surest kind first."""
    listed = list(blocks.itertuples())
    by_key = _grouped(blocks["street"].map(street_key), range(len(blocks)))
    by_stem = _grouped(blocks["street"].map(street_stem), range(len(blocks)))
    on_block = meters[meters["block"] >= 0]
    by_meter = _grouped(on_block["record_id"].map(id_key), on_block["block"])
    street, corners, of_meters = {}, {}, {}
    for row in rows.itertuples():
        if row.street:
            street[row.Index] = (
                by_key.get(street_key(row.street)) or by_stem[street_stem(row.street)]
            )
        if row.street and any(ends := _ends(row)):
            corners[row.Index] = [b for b in street[row.Index] if _is_between(listed[b], row, ends)]
        if row.meters:
            ids = (id_key(text.strip(" '")) for text in row.meters.split("|"))
            of_meters[row.Index] = sorted({block for key in ids for block in by_meter[key]})
    place = _by_shape(rows["shape"].dropna(), blocks) if "shape" in rows else {}
    return {"place": place, "corners": corners, "meters": of_meters, "street": street}


def _grouped(keys: Iterable[str], positions: Iterable[int]) -> dict[str, list[int]]:
    groups = defaultdict(list)
    for key, position in zip(keys, positions, strict=True):
        groups[key].append(position)
    return groups


def _ends(block: Any) -> tuple[str, ...]:
    names = (getattr(block, end, "") for end in ("from_street", "to_street"))
    return tuple(street_stem(name) if isinstance(name, str) else "" for name in names)


def _is_between(block: Any, row: Any, ends: tuple[str, ...]) -> bool:
    """Tell whether a block has a row's corners, in either order, and not the other side."""
    side, own = row.side.lower(), getattr(block, "side", "")
    return (_ends(block) == ends and _OTHER_SIDE.get(own) != side) or (
        _ends(block) == ends[::-1] and (own != side or own not in _OTHER_SIDE)
    )


def _by_shape(shapes: pd.Series, blocks: gpd.GeoDataFrame) -> _Fits:
    """A point takes its nearest block, a line those it runs along, an area those inside it."""
    given, lines = shapes.to_numpy(), blocks.geometry.to_numpy()
    points, paths, areas = only(given, shapely.get_dimensions(given) == [[0], [1], [2]])

    def near(shapes: np.ndarray, along: float, metres: float) -> set[tuple[int, int]]:
        marks = shapely.centroid(lines)
        is_line = shapely.get_dimensions(lines) == 1
        marks[is_line] = shapely.line_interpolate_point(lines[is_line], along, normalized=True)
        found = shapely.STRtree(marks).query(shapes, "dwithin", distance=metres)
        return set(map(tuple, found.T.tolist()))

    nearest = shapely.STRtree(lines).query_nearest(points, _NEAR_POINT_M, all_matches=False)
    along = near(paths, 0.2, _NEAR_LINE_M) & near(paths, 0.8, _NEAR_LINE_M)
    fits: _Fits = {row: [] for row in shapes.index}
    for row, block in sorted({*map(tuple, nearest.T.tolist()), *along, *near(areas, 0.5, 0.0)}):
        fits[shapes.index[row]].append(block)
    return fits


def _best_fits(clues: dict[str, _Fits]) -> _Fits:
    """Take each row's surest clue. One that fits nothing, of a kind that mostly does, means that
    the block is gone, so that its street must not stand in for it."""
    fits = dict(clues["street"])
    exact = [own for kind, own in clues.items() if kind != "street"]
    for own in exact:
        if 2 * sum(map(bool, own.values())) >= len(own):
            fits |= {row: [] for row in own}
    for own in reversed(exact):
        fits |= {row: blocks for row, blocks in own.items() if blocks}
    return fits


def _told_apart(
    rows: pd.DataFrame, fits: _Fits, clues: dict[str, _Fits], blocks: pd.DataFrame
) -> dict[int, Any]:
    """Return each row's blocks without trusting its id, or None where it may mean several."""
    listed, found = list(blocks.itertuples()), dict[int, Any](fits)
    claims = defaultdict(list)
    for row in rows.loc[list(fits)].itertuples():
        own, of_meters = fits[row.Index], clues["meters"].get(row.Index, [])
        if clues["place"].get(row.Index):
            # A shape that is no block's own line means all that it covers.
            apart_m = shapely.hausdorff_distance([listed[b].geometry for b in own], row.shape)
            own = np.array(own)[apart_m < _SAME_LINE_M].tolist()
        elif not clues["corners"].get(row.Index):
            if len(own) < 2 or of_meters:
                continue
            # Where other rows name their corners, this one may be a block between unnamed ones.
            has_corners = clues["corners"] and row.Index not in clues["corners"]
            own = [b for b in own if has_corners and not any(_ends(listed[b]))]
            found[row.Index] = None
        if own and row.id:
            likeness = {b: (b in of_meters, *_likeness(row, listed[b])) for b in own}
            best = max(likeness.values())
            claims[tuple(b for b in own if likeness[b] == best)].append((best, row))
    for twins, claimants in claims.items():
        best = max(likeness for likeness, _ in claimants)
        ids = sorted({id_key(row.id) for likeness, row in claimants if likeness == best})
        # Every plan numbers the blocks between the same corners in the same order.
        by_id = {key: [block] for key, block in zip(ids, twins, strict=False)}
        for _, row in claimants:
            found[row.Index] = by_id.get(id_key(row.id), []) if len(ids) == len(twins) else None
    return found


def _likeness(row: Any, block: Any) -> tuple[bool, ...]:
    """Rank the blocks in one place, such as a curb and a lot, or the halves of a divided street."""
    kind, side, spaces = (
        getattr(row, name).lower() == str(getattr(block, name, None))
        for name in ("kind", "side", "spaces")
    )
    return kind, _ends(block) == _ends(row), side, spaces


def _refusal(table: Table, unsure: pd.DataFrame, proof: str) -> str:
    cause = f"this one has {proof} elsewhere" if proof else "none of them is an id of this one"
    return (
        f"The block ids of {table.name} are those of another plan, since {cause}. Ids change with "
        f"the meter file. {unsure['id'].nunique():,} of them could each mean several blocks, on "
        f"{listing(unsure['street'].unique(), 3)}. Add the columns from_street, to_street, side "
        "and kind from that plan's blocks layer, or keep its ids with --revise and its folder."
    )
