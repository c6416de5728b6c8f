"""A made-up town on a square grid, small enough to check by hand."""

import csv
import json

from pyproj import Transformer

from parkgeo.sources.street_map import StreetMap, Way

BLOCK_M = 100
LOCAL = "+proj=tmerc +lon_0=-88.2 +lat_0=40.1 +datum=WGS84"
_TO_DEGREES = Transformer.from_crs(LOCAL, "EPSG:4326", always_xy=True)
AVENUES = ["Ash", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Ginkgo", "Hazel"]


def degrees(x, y):
    """Longitude and latitude of a place x metres east and y north of the town's corner."""
    return _TO_DEGREES.transform(x, y)


def node(column, row):
    return 1 + 100 * column + row


def grid(size=4, tags=None, **parts):
    """Way 10 + r is Row r Street, drawn eastward; way 20 + c is an avenue, drawn northward."""
    span = range(size)
    lines = {10 + r: ([node(c, r) for c in span], f"Row {r} Street") for r in span}
    lines |= {20 + c: ([node(c, r) for r in span], f"{AVENUES[c]} Avenue") for c in span}
    ways = tuple(
        Way(way, tuple(nodes), {"highway": "residential", "name": name} | (tags or {}).get(way, {}))
        for way, (nodes, name) in lines.items()
    )
    coordinates = {node(c, r): degrees(BLOCK_M * c, BLOCK_M * r) for c in span for r in span}
    return StreetMap(ways, coordinates, **parts)


def write_streets(path, street_map):
    nodes = [
        {"type": "node", "id": number, "lon": lon, "lat": lat}
        for number, (lon, lat) in street_map.coordinates.items()
    ]
    ways = [
        {"type": "way", "id": way.id, "nodes": way.nodes, "tags": way.tags}
        for way in street_map.ways
    ]
    path.write_text(json.dumps({"elements": nodes + ways}))
    return path


def write_meters(path, meters):
    """Each meter is a dict with `x` and `y` in metres, and any other columns."""
    rows = []
    for number, meter in enumerate(meters, start=1):
        lon, lat = degrees(meter["x"], meter["y"])
        rest = {name: value for name, value in meter.items() if name not in ("x", "y")}
        rows.append({"meter_id": f"M{number}", "lat": lat, "lon": lon, **rest})
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
    return path


def write_polygon(path, west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    shape = {"type": "Polygon", "coordinates": [[degrees(*corner) for corner in corners]]}
    feature = {"type": "Feature", "properties": {"name": path.stem}, "geometry": shape}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    return path


def town_files(folder, tags=None):
    """Settings for nine blocks of ten spaces: a dear row, a cheap row and a middling avenue."""
    one_way = {11: {"oneway": "yes"}, 22: {"oneway": "-1"}}
    middles = (50, 150, 250)
    meters = [{"x": x, "y": 104, "price": 3.0, "spaces": 10} for x in middles]
    meters += [{"x": x, "y": 296, "price": 0.5, "spaces": 10} for x in middles]
    meters += [{"x": 204, "y": y, "price": 1.0, "spaces": 10} for y in middles]
    return {
        "streets": write_streets(folder / "streets.json", grid(tags=one_way | (tags or {}))),
        "meters": write_meters(folder / "meters.csv", meters),
    }
