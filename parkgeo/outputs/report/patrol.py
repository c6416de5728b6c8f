"""The routes or the beats, in the report's words."""

import pandas as pd

from parkgeo.outputs.common import words
from parkgeo.pipeline.plan import Plan

ROUTE_HEADER = ("Route", "Runs", "Blocks", "Spaces", "Length", "Takes")
BEAT_HEADER = ("Beat", "Blocks", "Spaces", "A loop takes", "Length", "Workload", "In violation")


def route_rows(plan: Plan) -> list[tuple[str, ...]]:
    main = _main_streets(plan, "route_id")
    return [
        (
            f"{route.route_id}. {main.get(route.route_id, '')}".rstrip(". "),
            words.how_often(route.frequency),
            f"{route.blocks:,}",
            f"{route.spaces:,}",
            words.distance(route.length_m, plan.settings),
            f"{route.duration_min:.0f} min",
        )
        for route in plan.routes.itertuples()
    ]


def beat_rows(plan: Plan) -> list[tuple[str, ...]]:
    assert plan.beats is not None
    main = _main_streets(plan, "beat_id")
    return [
        (
            f"{beat.beat_id}. {main.get(beat.beat_id, '')}".rstrip(". "),
            f"{beat.blocks:,}",
            f"{beat.spaces:,}",
            words.duration(beat.loop_min),
            words.distance(beat.loop_m, plan.settings),
            f"{beat.workload:.1f} h",
            words.percent(beat.violation_share),
        )
        for beat in plan.beats.itertuples()
    ]


def against_the_other(plan: Plan) -> str:
    other, objective = plan.other_patrol, plan.optimized
    assert other
    aim = "the same violation limit" if objective.limits_blocks else "the same level of violation"
    if other.officers == plan.officers and objective.officers:
        aim = "the same number of officers"
    return f"The table sets them side by side for {aim}."


def _main_streets(plan: Plan, column: str) -> pd.Series:
    spaces = plan.blocks.groupby([column, "street"])["spaces"].sum().sort_values(ascending=False)
    return spaces.groupby(level=0).head(2).reset_index().groupby(column)["street"].agg(", ".join)
