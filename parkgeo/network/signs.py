"""The names on the street signs, where they change along an edge or a block."""

import re
from collections.abc import Sequence
from itertools import groupby

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from parkgeo.sources.street_map import Signs
from parkgeo.units import Floats

Marks = tuple[tuple[float, str], ...]
"""Each name along a line, with the metres from the line's start at which it begins."""

_BETWEEN_VALUES = re.compile(r";(?!\s)|(?<=\d);")


def first_of(tag: str) -> str:
    """Return the first value of a tag that lists several, as "US 3;MA 2" does.

    A semicolon between words of a name, with a space after it, is part of that name.
    """
    return _BETWEEN_VALUES.split(tag)[0].strip() or tag


def joined_signs(parts: Sequence[Signs]) -> Signs:
    """Return the signs of lines that follow one another. A nameless part keeps the last name."""
    runs = [run for part in parts for run in part]
    if len(runs) == 1:
        return (runs[0],)
    name, filled = next((name for _, name in runs if name), ""), []
    for segments, own in runs:
        name = own or name
        filled.append((segments, name))
    same = groupby(filled, key=lambda run: run[1])
    return tuple((sum(segments for segments, _ in run), name) for name, run in same)


def marks_along(signs: Signs, points: Floats) -> Marks:
    if len(signs) == 1:
        return ((0.0, signs[0][1]),)
    metres = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
    firsts = np.cumsum([0, *(segments for segments, _ in signs[:-1])])
    return tuple(zip(metres[firsts].tolist(), (name for _, name in signs), strict=True))


def cut_at_signs(edges: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return a row for each name on each edge, and whether it is `signed` or a route number."""
    counts = edges["signs"].map(len).to_numpy(dtype=int)
    parts = edges.take(np.arange(len(edges)).repeat(counts)).reset_index(drop=True)
    lines, firsts = parts.geometry.to_numpy().copy(), counts.cumsum() - counts
    for row in firsts[counts > 1]:
        points, start = shapely.get_coordinates(lines[row]), 0
        for offset, (segments, _) in enumerate(parts["signs"][row]):
            lines[row + offset] = shapely.LineString(points[start : start + segments + 1])
            start += segments
    signs = [name for runs in edges["signs"] for _, name in runs]
    names = [sign or first_of(name) for sign, name in zip(signs, parts["name"], strict=True)]
    parts = parts.drop(columns="signs").assign(name=names, signed=list(map(bool, signs)))
    return parts.set_geometry(lines, crs=edges.crs)


def name_by_meters(blocks: pd.DataFrame, links: pd.DataFrame, marks: pd.Series) -> None:
    """Name each block, and its ends, for the part of its stretch that has most of its spaces."""
    for block, own in enumerate(marks.to_numpy()[blocks["stretch"]]):
        starts, names = zip(*own, strict=True)
        part = 0
        if len(own) > 1:
            on_block = links[links["block"] == block]
            parts = np.searchsorted(starts[1:], on_block["offset_m"])
            part = int(np.bincount(parts, on_block["spaces"]).argmax())
            if parts.min() > 0:
                blocks.at[block, "from_street"] = names[parts.min() - 1]
            if parts.max() < len(own) - 1:
                blocks.at[block, "to_street"] = names[parts.max() + 1]
        street = blocks.at[block, "street"]
        if (name := names[part] or first_of(street)) != street:
            blocks.at[block, "street"] = name
