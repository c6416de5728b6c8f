"""What the blocks can be colored by, in classes that are the same in every plan and shift."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from parkgeo.outputs.common import palette
from parkgeo.outputs.common.palette import Band
from parkgeo.pipeline.plan import Plan
from parkgeo.units import Floats

FREE = -1.0
"""Stands for the value of a block where parking is free in the hours shown."""

_SPOKEN = {
    **{minutes: f"every {minutes} minutes" for minutes in (5, 10, 15, 20, 30, 45)},
    60: "every hour",
    90: "every 90 minutes",
    120: "every 2 hours",
    150: "every 2½ hours",
    180: "every 3 hours",
    210: "every 3½ hours",
    **{60 * hours: f"every {hours} hours" for hours in (4, 5, 6, 8, 10, 12)},
}
"""The minutes between patrols that people say aloud. Any other is rounded to one of these."""
_LEAST_FREQUENCY = {
    minutes: 60 / math.sqrt(minutes * longer) for minutes, longer in pairwise([*_SPOKEN, 900])
}
_SELDOM = 1e-6

HOW_OFTEN = [
    *((_LEAST_FREQUENCY[minutes], words) for minutes, words in _SPOKEN.items()),
    (_SELDOM, "less than once in 12 hours"),
    (0.0, "not patrolled"),
]
"""The words for each frequency from the one beside them upward."""


def _classes(steps: list[tuple[float, str]], ramp: palette.Ramp) -> list[Band]:
    """Return a class for each least value and label, from the darkest and widest down."""
    highs = [math.inf, *(low for low, _ in steps[:-1])]
    weights = np.linspace(1, 0, len(steps)).round(2).tolist()
    return [
        Band(low, high, label, palette.along(ramp, weight), weight)
        for (low, label), high, weight in zip(steps, highs, weights, strict=True)
    ]


def share_classes(percents: tuple[int, ...]) -> list[Band]:
    """Return the classes that these cuts make, from the highest down."""
    steps = [
        (percents[0] / 100, f"{percents[0]}% or more"),
        *((low / 100, f"{low}% to {high}%") for high, low in pairwise(percents)),
        (0.0, f"under {percents[-1]}%"),
    ]
    return _classes(steps, palette.VIOLATION_RAMP)


_FREE_CLASS = Band(FREE, 0, "free parking in these hours", "#8a9199", -0.4)
_PATROL_STEPS = [(_LEAST_FREQUENCY[m], _SPOKEN[m]) for m in (30, 60, 90, 120, 180, 240, 480)]
PATROL_CLASSES = [
    *_classes(_PATROL_STEPS, palette.PATROL_RAMP),
    Band(_SELDOM, _PATROL_STEPS[-1][0], "less often", "#6f8fa8", -0.1),
    Band(0, _SELDOM, "not patrolled", "#3d4650", -0.25),
    _FREE_CLASS,
]
VIOLATION_CLASSES = [*share_classes((20, 10, 5, 2, 1)), _FREE_CLASS]


@dataclass(frozen=True)
class Measure:
    name: str
    name_in_plan: str
    heading: str
    """Of its legend."""
    column: str
    classes: list[Band]


PATROLS = Measure(
    "Patrols", "Planned patrols", "An officer passes at least", "frequency", PATROL_CLASSES
)
VIOLATIONS = Measure(
    "Violations", "Expected violations", "Spaces in violation", "violation", VIOLATION_CLASSES
)


@dataclass(frozen=True)
class Layer:
    measure: Measure
    is_today: bool = False

    @property
    def column(self) -> str:
        return self.measure.column + "_today" * self.is_today

    @property
    def name(self) -> str:
        return f"{self.measure.name} today" if self.is_today else self.measure.name_in_plan

    def values(self, plan: Plan) -> Floats:
        """Return a value for each block."""
        return (
            plan.blocks[self.column].where(plan.blocks["paid_in_shift"], FREE).to_numpy().round(6)
        )

    def used_classes(self, plans: list[Plan]) -> list[Band]:
        """Return the classes that any of these shifts has, today or with the plan."""
        alike = [layer for layer in layers_of(plans[0]) if layer.measure is self.measure]
        values = np.unique([layer.values(plan) for layer in alike for plan in plans])
        classes = self.measure.classes
        return [classes[at] for at in sorted({palette.class_of(v, classes) for v in values})]


def layers_of(plan: Plan) -> list[Layer]:
    """Return the layers in the order of the chooser. Ideal drivers have no today."""
    whens = (False, True) if plan.today else (False,)
    return [Layer(measure, is_today) for measure in (PATROLS, VIOLATIONS) for is_today in whens]
