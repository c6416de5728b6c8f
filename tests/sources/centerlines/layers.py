"""Small street layers, drawn in meters from the corner of the made-up town."""

import geopandas as gpd
import pandas as pd
import shapely

from parkgeo.network.streets import build_network
from parkgeo.settings import Settings
from parkgeo.sources.osm import load_street_map
from tests.town import AVENUES, LOCAL


def line(*points, **cells):
    return {"geometry": shapely.LineString(points), **cells}


def grid_lines(size=4):
    """Return a line for each block. Rows are drawn eastward, and avenues northward."""
    span = range(0, 100 * size, 100)
    rows = [line((x, y), (x + 100, y), NAME=f"Row {y // 100} St") for y in span for x in span[:-1]]
    return rows + [
        line((x, y), (x, y + 100), NAME=f"{AVENUES[x // 100]} Ave") for x in span for y in span[:-1]
    ]


def frame(lines):
    return gpd.GeoDataFrame(pd.DataFrame(lines), crs=LOCAL).to_crs(4326)


def write(folder, lines, name="streets.geojson"):
    frame(lines).to_file(folder / name)
    return folder / name


def read(path, *stated, **settings):
    return load_street_map(Settings(streets=path, street_columns=stated, **settings))


def meeting(street_map, mode="drive"):
    """Return the pairs of differently named streets that have a junction."""
    edges = build_network(street_map, mode).edges
    ends = edges.assign(end=[[e.coords[0], e.coords[-1]] for e in edges.geometry]).explode("end")
    names = ends.groupby("end")["name"].agg(set)
    return {(one, other) for here in names for one in here for other in here if one != other}
