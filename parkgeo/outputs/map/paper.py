"""The map on paper: today beside the plan, in stills that fit one page."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np

from parkgeo.outputs.common import palette
from parkgeo.outputs.map import text
from parkgeo.outputs.map.layers import PATROLS, VIOLATIONS, Layer
from parkgeo.outputs.map.still import Backdrop
from parkgeo.pipeline.plan import Plan

_TYPE_SIZE_ALONE, _TYPE_SIZE_PAIRED = 10, 17
_MOST_HEIGHT = 580


@dataclass(frozen=True)
class StillRow:
    """The stills of one measure, by title, and the legend that they share."""

    heading: str
    stills: dict[str, dict[str, Any]]
    legend: list[tuple[palette.Band, list[int]]]
    """Each class, with its count of blocks in each still."""
    dashes: str | None


def still_rows(plan: Plan, streets: gpd.GeoDataFrame) -> list[StillRow]:
    """Without today there is nothing to compare, so the plan's patrols are drawn alone."""
    if plan.today is None:
        return [
            _row(plan, Backdrop(plan, streets, _TYPE_SIZE_ALONE, _MOST_HEIGHT), [Layer(PATROLS)])
        ]
    backdrop = Backdrop(plan, streets, _TYPE_SIZE_PAIRED, _MOST_HEIGHT)
    return [
        _row(plan, backdrop, [Layer(measure, is_today=True), Layer(measure)])
        for measure in (PATROLS, VIOLATIONS)
    ]


def _row(plan: Plan, backdrop: Backdrop, layers: list[Layer]) -> StillRow:
    measure = layers[0].measure
    classes, met = layers[0].used_classes([plan]), plan.blocks["meets_target"].to_numpy()
    stills, counts = {}, []
    for layer in layers:
        group = np.array([palette.class_of(value, classes) for value in layer.values(plan)])
        is_planned_patrol = layer == Layer(PATROLS)
        still = backdrop.still(group, classes, met | (not is_planned_patrol))
        stills[layer.name] = still if is_planned_patrol else still | {"beats": []}
        counts.append(np.bincount(group, minlength=len(classes)))
    legend = list(zip(classes, np.transpose(counts).tolist(), strict=True))
    dashes = text.dashes(plan) if measure is PATROLS and not met.all() else None
    return StillRow(measure.heading, stills, legend, dashes)
