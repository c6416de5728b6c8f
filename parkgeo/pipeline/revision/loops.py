"""The loops of a stored plan, as passes of today's place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
import pandas as pd

from parkgeo.model.beat import Beat
from parkgeo.model.problem import DEPOT, Problem
from parkgeo.pipeline.demand import Demand
from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.shifts.week.circuits import Loops
from parkgeo.units import Bools, Floats, Ints

WORTH_RELEARNING = 0.04
"""The share of the violations that it is worth not to learn every step of a beat anew."""
_RAREST = 1 / 24
_OTHER_DRIVERS = 0.1
"""A change in the fine, price or limit, of more than this share, can call for other loops."""


@dataclass(frozen=True, eq=False)
class StoredLoops:
    """Lists are by beat or round, and arrays by block."""

    loops: list[Loops]
    """Without the blocks that are gone. One with none left is empty."""
    names: list[str]
    """Of the beats. Routes have none."""
    beat_of: Ints
    """The place of its beat among the names, or -1."""
    checking: Floats
    """The hours of a visit, where they are known."""
    is_new: Bools
    frequencies: Sequence[float] = ()
    lags: Sequence[Sequence[float]] = ()
    officers: int = 0
    demand_ratio: Floats | float = 1.0
    """How much more often than then it would now have to be visited, for the same result."""
    is_whole: bool = True
    """Whether every block of the stored plan is still there."""

    @classmethod
    def of(cls, earlier: EarlierPlan, demand: Demand) -> Self:
        ids, stops = pd.Index(demand.place.blocks["block_id"]), earlier.stops
        beat_ids = _beat_ids(earlier)
        names = stops["block_id"].map(beat_ids).groupby(stops["circuit"]).first().dropna()
        stops = stops.assign(block=ids.get_indexer(stops["block_id"]))
        circuits = [
            [loop for _, loop in own.groupby("turn")] for _, own in stops.groupby("circuit")
        ]
        by_block = stops.drop_duplicates("block_id").set_index("block_id").reindex(ids)
        before = earlier.blocks.drop_duplicates("block_id").set_index("block_id")
        rates = (before["frequency"].reindex(own[0]["block_id"]).min() for own in circuits)
        routes = earlier.layer("routes", "frequency")["frequency"].to_numpy()
        firsts = np.cumsum([0, *map(len, circuits)])[:-1]
        is_exact = "lag_h" in stops
        return cls(
            loops=[
                tuple(filter(None, (_passes(loop, demand) for loop in own))) for own in circuits
            ],
            names=names.tolist(),
            beat_of=pd.Index(names).get_indexer(ids.map(beat_ids)),
            checking=by_block.get("checking_h", pd.Series(np.nan, ids)).to_numpy(float),
            is_new=~ids.isin(before.index),
            frequencies=routes[firsts].tolist()
            if is_exact
            else [max(rate, _RAREST) for rate in rates],
            lags=[[loop["lag_h"].iloc[0] if is_exact else 0.0 for loop in own] for own in circuits],
            officers=earlier.summary["officers"],
            demand_ratio=_demand_ratio(before.reindex(ids), demand),
            is_whole=bool(before.index.isin(ids).all()),
        )

    @classmethod
    def to_revise(cls, demand: Demand) -> Self | None:
        """Return None unless a plan of the same kind of patrol is being revised."""
        earlier = demand.place.earlier
        if not earlier or earlier.summary.get("patrol", "routes") != demand.settings.patrol:
            return None
        stored = cls.of(earlier, demand)
        is_shared = (earlier.stops.groupby("block_id")["circuit"].nunique() > 1).any()
        return stored if any(stored.loops) and not is_shared else None

    @classmethod
    def of_beats(cls, beats: Sequence[Beat], names: list[str], blocks: int) -> Self:
        beat_of, checking = np.full(blocks, -1), np.full(blocks, np.nan)
        for index, beat in enumerate(beats):
            beat_of[beat.blocks], checking[beat.blocks] = index, beat.checking
        return cls([beat.loops for beat in beats], names, beat_of, checking, beat_of < 0)

    @property
    def has_other_drivers(self) -> bool:
        return bool(np.abs(np.log(self.demand_ratio)).mean() > _OTHER_DRIVERS)

    @property
    def asks_less(self) -> bool:
        return self.has_other_drivers and np.log(self.demand_ratio).mean() < 0

    def is_as_it_was(self, demand: Demand) -> bool:
        """Tell whether the blocks, the drivers and the staff are all the same."""
        earlier = demand.place.earlier
        has_other_staff = (demand.objective.officers or self.officers) != self.officers
        is_same = self.is_whole and not (self.is_new.any() or self.has_other_drivers)
        return is_same and not (has_other_staff and not (earlier and earlier.is_week))


def share_relearned(before: Iterable[Sequence[int]], after: Iterable[Sequence[int]]) -> float:
    """Return the share of the steps from one stop to the next that are new."""
    known, now = ({step for loop in own for step in pairwise(loop)} for own in (before, after))
    return len(now - known) / max(len(now), 1)


def _demand_ratio(before: pd.DataFrame, demand: Demand) -> Floats:
    """Drivers answer the fine times the frequency over the price, and a limit asks for its own."""
    now = demand.governing
    if demand.objective.limits_blocks and "required_frequency" in before:
        ratio = now["required_frequency"].to_numpy() / before["required_frequency"].replace(
            0, np.nan
        )
    else:
        ratio = (now["price"] / now["fine"]).to_numpy() / (before["price"] / before["fine"])
    return np.asarray(ratio.where(np.isfinite(ratio) & (ratio > 0), 1.0))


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
