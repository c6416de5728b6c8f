"""The blocks that came, went or changed hands, and the steps between blocks that survive."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from parkgeo.analysis.comparison.compared_plan import ComparedPlan
from parkgeo.pipeline.revision.ids import same_blocks


@dataclass(frozen=True, eq=False)
class BlockChanges:
    added: gpd.GeoDataFrame
    removed: gpd.GeoDataFrame
    kept: gpd.GeoDataFrame
    """The new plan's other blocks, with their `old_id`, `old_owner` and `is_moved`."""
    successors: dict[str, str]
    """By the name of an old beat or route, the new one that takes its place."""
    old_steps: int
    surviving_steps: int

    @classmethod
    def of(cls, old: ComparedPlan, new: ComparedPlan) -> Self:
        before, now = old.assigned, new.assigned
        match = same_blocks(before, now)
        was = before.iloc[match[match >= 0]]
        kept = now[match >= 0].assign(
            old_id=was["block_id"].to_numpy(), old_owner=was["owner"].to_numpy()
        )
        successors = _successors(kept, is_revision=bool(new.setting("revise")))
        kept["is_moved"] = kept["old_owner"].map(successors | {"": ""}) != kept["owner"]
        new_id = dict(zip(kept["old_id"], kept["block_id"], strict=True))
        old_steps, new_steps = _steps(old), _steps(new)
        surviving = sum((new_id.get(a), new_id.get(b)) in new_steps for a, b in old_steps)
        removed = before.drop(was.index)
        return cls(now[match < 0], removed, kept, successors, len(old_steps), surviving)

    @property
    def moved(self) -> gpd.GeoDataFrame:
        return self.kept[self.kept["is_moved"]]

    @property
    def renumbered(self) -> int:
        return int((self.kept["old_id"] != self.kept["block_id"]).sum())

    @property
    def surviving_share(self) -> float | None:
        return self.surviving_steps / self.old_steps if self.old_steps else None


def _successors(kept: pd.DataFrame, *, is_revision: bool) -> dict[str, str]:
    """Pair beats or routes so that they share the most spaces."""
    owned = kept[(kept["old_owner"] != "") & (kept["owner"] != "")]
    if owned.empty:
        return {}
    # A revision keeps its names, even for a beat that gives most of its blocks to a new one.
    keeps_name = owned["old_owner"] == owned["owner"]
    if is_revision and owned["spaces"] @ keeps_name > owned["spaces"].sum() / 2:
        return {name: name for name in sorted(set(owned["old_owner"]) & set(owned["owner"]))}
    shared = owned.pivot_table("spaces", "old_owner", "owner", aggfunc="sum", fill_value=0)
    is_namesake = shared.index.to_numpy()[:, None] == shared.columns.to_numpy()
    weights = np.where(shared > 0, shared + is_namesake / (len(shared) + 1), 0)
    pairs = zip(*linear_sum_assignment(weights, maximize=True), strict=True)
    return {shared.index[a]: shared.columns[b] for a, b in pairs if weights[a, b]}


def _steps(plan: ComparedPlan) -> set[tuple[str, str]]:
    """Return each block and the next. A beat's loop goes on from its last block to its first."""
    steps: set[tuple[str, str]] = set()
    for _, loop in plan.stops.sort_values("stop").groupby(["circuit", "turn"]):
        ids = loop["block_id"].tolist()
        steps.update(pairwise(ids + ids[:1] if plan.unit == "beat" else ids))
    return {(a, b) for a, b in steps if a != b}
