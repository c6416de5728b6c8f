"""The streets behind a day's map, and their names."""

from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np
import shapely

from parkgeo.outputs.map.frame import Frame
from parkgeo.outputs.map.lettering import Lettering
from parkgeo.outputs.sheets import strokes
from parkgeo.outputs.sheets.steps import Step
from parkgeo.outputs.sheets.streets import Streets
from parkgeo.outputs.sheets.wording import short

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
_FINEST = {"path": 0.3, "minor": 0.08, "main": 0.0}
"""By rank, the units to the meter below which its streets would be a gray wash."""
_MOST_OWN_NAMES, _MOST_OTHER_NAMES, _FEWEST_NAMES = 26, 10, 5
_CHECKED_WEIGHT = 4
"""A street that is checked has a better claim to a name than one that is only traveled."""


class Backdrop:
    def __init__(self, streets: Streets) -> None:
        self._streets = streets
        is_main = [highway in _MAIN_ROADS for highway in streets.highways]
        ranks = np.select([is_main, streets.is_street], ["main", "minor"], "path")
        # Whole streets take fewer points than their edges, and have room for a name.
        groups: dict[tuple[str, str], int] = {}
        keys = zip(ranks.tolist(), streets.own_names, strict=True)
        group = np.array([groups.setdefault(key, len(groups)) for key in keys])
        order = group.argsort(kind="stable")
        merged = shapely.line_merge(
            shapely.multilinestrings(streets.lines[order], indices=group[order])
        )
        self._lines, group = shapely.get_parts(merged, return_index=True)
        self._ranks, self._names = np.array(list(groups), dtype=object)[group].T
        self._tree = shapely.STRtree(self._lines)

    def draw(
        self, frame: Frame, lettering: Lettering, steps: Collection[Step], numbers: int
    ) -> dict[str, Any]:
        """Return the streets by rank, the names of the day's own, and those of its corners."""
        near = np.sort(self._tree.query(frame.ground))
        ranks = [rank for rank, finest in _FINEST.items() if frame.units_per_metre > finest]
        metres: Counter[str] = Counter()
        corners = []
        for step in steps:
            for arc in step.arcs:
                metres[self._streets.name(arc)] += round(self._streets.shape(arc).metres)
            if check := step.check:
                metres[check.way.name] += round(_CHECKED_WEIGHT * self._streets.metres(check.arcs))
                corners += check.start.cross, check.end.cross
        near = near[[r in ranks or bool(n) and n in metres for r, n in zip(self._ranks[near], self._names[near], strict=True)]]
        lines, names = frame.clip(frame.place(self._lines[near])), self._names[near]
        in_view = set(names[~shapely.is_empty(lines)]) - {""}
        own = [name for name, _ in metres.most_common() if name in in_view]
        others = [name for name in dict.fromkeys(corners) if name in in_view - metres.keys()]
        most = _FEWEST_NAMES + numbers

        def placed(chosen: list[str], size: float, gap: float, most_cost: float) -> list[Any]:
            found = (
                lettering.name(short(name), lines[names == name], size, gap, most_cost)
                for name in chosen
            )
            return list(filter(None, found))

        return {
            "streets": {rank: strokes.path(lines[self._ranks[near] == rank], 1) for rank in ranks},
            "own_names": placed(own[: min(most, _MOST_OWN_NAMES)], 10.5, 11, 50),
            "other_names": placed(others[: min(numbers, _MOST_OTHER_NAMES)], 8.5, 6, 1),
        }
