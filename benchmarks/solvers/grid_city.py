"""A made-up city: a square grid of streets, as Overpass JSON, and its meters, as CSV."""

import csv
import json
import math
from pathlib import Path

import numpy as np

_SPACING_DEGREES = 0.0009
"""About 100 metres, on the equator."""
_METERED_SHARE = 0.6
_PRICES = (1.0, 1.5, 2.5)


def write_grid_city(folder: Path, blocks: int) -> tuple[Path, Path]:
    """Two streets in three are one-way. The price, and so the frequency, rises to the centre."""
    side = math.ceil(math.sqrt(blocks / _METERED_SHARE / 2)) + 1
    corner = np.arange(side * side).reshape(side, side)
    places = np.column_stack(np.divmod(corner.ravel(), side)) * _SPACING_DEGREES + 1
    elements: list[dict] = [
        {"type": "node", "id": node + 1, "lat": lat, "lon": lon}
        for node, (lat, lon) in enumerate(places.tolist())
    ]
    for kind, lines in (("Street", corner), ("Avenue", corner.T)):
        for number, line in enumerate(lines):
            oneway = "no" if number == side - 1 else ("no", "yes", "-1")[number % 3]
            tags = {"highway": "residential", "name": f"{kind} {number + 1}", "oneway": oneway}
            nodes = (line + 1).tolist()
            elements.append({"type": "way", "id": len(elements) + 1, "nodes": nodes, "tags": tags})
    streets, meters = folder / "streets.json", folder / "meters.csv"
    streets.write_text(json.dumps({"version": 0.6, "elements": elements}), encoding="utf-8")

    rng = np.random.default_rng(0)
    middles = np.concatenate(
        [(places[grid[:-1]] + places[grid[1:]]).reshape(-1, 2) / 2 for grid in (corner, corner.T)]
    )
    middles = rng.permutation(middles)[:blocks]
    remoteness = np.abs(middles - places.mean(axis=0)).max(axis=1) / (side * _SPACING_DEGREES / 2)
    tier = np.digitize(remoteness + rng.normal(0, 0.15, blocks), [0.7, 0.35])
    with meters.open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["latitude", "longitude", "price", "spaces"])
        spaces = rng.integers(2, 13, blocks)
        table.writerows(zip(*middles.T, np.take(_PRICES, tier), spaces, strict=True))
    return streets, meters
