"""The loops of a stored plan, as passes of today's place."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from parkgeo.model.problem import DEPOT, Problem
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.shifts.week.circuits import Loops
from parkgeo.units import Ints


@dataclass(frozen=True, eq=False)
class StoredLoops:
    loops: list[Loops]
    """By beat or round, without the blocks that are gone. One with none left is empty."""
    names: list[str]
    """Of the beats. Routes have none."""
    beat_of: Ints
    """By block, the place of its beat among the names, or -1."""

    @classmethod
    def of(cls, earlier: EarlierPlan, demand: Demand) -> Self:
        ids, stops = pd.Index(demand.place.blocks["block_id"]), earlier.stops
        beat_ids = _beat_ids(earlier)
        names = stops["block_id"].map(beat_ids).groupby(stops["circuit"]).first().dropna()
        stops = stops.assign(block=ids.get_indexer(stops["block_id"]))
        loops = [
            tuple(filter(None, (_passes(loop, demand) for _, loop in own.groupby("turn"))))
            for _, own in stops.groupby("circuit")
        ]
        return cls(loops, names.tolist(), pd.Index(names).get_indexer(ids.map(beat_ids)))


def best_directions(problem: Problem, blocks: Iterable[int]) -> tuple[int, ...]:
    """Return the shortest way from the depot through these blocks in this order, and back."""
    options = np.vstack([[DEPOT] * 2, problem.block_passes[list(blocks)], [DEPOT] * 2])
    origins, ends = np.repeat(options[:-1], 2, axis=1), np.tile(options[1:], 2)
    legs = problem.travel.legs(origins.ravel(), ends.ravel()).reshape(-1, 2, 2)
    miles, came_from = np.zeros(2), []
    for leg in legs:
        came_from.append((miles[:, None] + leg).argmin(axis=0))
        miles = (miles[:, None] + leg).min(axis=0)
    passes, choice = [], 0
    for stop in range(len(options) - 2, 0, -1):
        choice = came_from[stop][choice]
        passes.append(int(options[stop, choice]))
    return tuple(reversed(passes))


def _beat_ids(earlier: EarlierPlan) -> pd.Series:
    """Return each block's beat as it was planned, whatever was typed into the layer since."""
    blocks = earlier.blocks
    if earlier.is_week and earlier.optional_layer("stops") is None:
        blocks = earlier.layer("shift_blocks", "shift").query("shift == @earlier.main_shift")
    names = blocks.get("planned_beat_id", pd.Series(index=blocks.index, dtype="str"))
    return names.set_axis(blocks["block_id"])[~blocks["block_id"].duplicated().to_numpy()]


def _passes(stops: pd.DataFrame, demand: Demand) -> tuple[int, ...]:
    stops, problem = stops[stops["block"] >= 0].sort_values("stop"), demand.problem
    if stops["forward"].isna().any():
        return best_directions(problem, stops["block"])
    one, other = problem.block_passes[stops["block"]].T
    is_same = np.array(demand.place.routing.pass_forward)[one] == stops["forward"].to_numpy(bool)
    return tuple(np.where(is_same, one, other).tolist())
