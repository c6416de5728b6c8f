"""Today's streets against the plan, in the report's words."""

import numpy as np

from parkgeo.outputs.common import words
from parkgeo.pipeline.plan import Plan

HEADER = ("", "Today", "This plan", "Could be")
STREET_HEADER = ("Street", "Spaces", "In violation today", "With this plan", "A space is checked")
_MOST_STREETS = 10
_SAME = 0.04
"""A change in violation of less than this share is called none."""


def headline(plan: Plan) -> str:
    assert plan.today
    now, then = plan.today.violation_share, plan.violation_share
    verb = {"measured": "hold", "given": "hold"}.get(
        plan.today.basis["present_violation"].kind, "are thought to hold"
    )
    change = f"{'falls' if then < now else 'rises'} to about {words.percent(then)}"
    if abs(then / now - 1) < _SAME:
        change = "stays about the same"
    today = f"Today {words.percent(now)} of spaces {verb} {offender(plan)}."
    return f"{today} With this plan, that {change}."


def offender(plan: Plan) -> str:
    if plan.today and plan.today.past_limit:
        return "a car that is past the time limit"
    return "a car that has not paid, or whose time has run out"


def rows(plan: Plan) -> list[tuple[str, ...]]:
    today = plan.today
    assert today
    spaces = plan.blocks["spaces"] * plan.blocks["paid_in_shift"]
    checks = np.average(plan.blocks["frequency"], weights=spaces)
    assumed = " (assumed)" if today.basis["present_frequency"].kind == "assumed" else ""
    return [
        (
            "Spaces in violation",
            words.percent(today.violation_share),
            words.percent(plan.violation_share),
            words.between(today.violation_range, words.percent),
        ),
        (
            "A space is checked",
            words.how_often(today.frequency) + assumed,
            words.how_often(checks),
            "",
        ),
        (
            "Officers",
            f"{plan.present.officers:,}" if plan.present else "not known",
            f"{plan.officers:,}",
            "" if plan.optimized.officers else words.between(today.officers_range),
        ),
        (
            "Tickets a shift",
            "",
            f"{plan.tickets_per_shift:,.0f}",
            words.between(today.tickets_range),
        ),
    ]


def why_a_range(plan: Plan) -> str:
    assert plan.today
    text = (
        "Records show how drivers behave under today's patrols, but not how they would answer more "
        "or fewer. The last column spans a weak and a strong answer"
    )
    if plan.today.basis["present_frequency"].kind != "assumed":
        return f"{text}."
    return (
        f"{text}, and today's patrols from half to twice what was assumed. Stating today's "
        "patrols (--beats or --present-frequency) narrows it most."
    )


def varies_by_block(plan: Plan) -> bool:
    return bool(plan.today) and np.ptp(plan.blocks["violation_today"]) > 1e-9


def street_rows(plan: Plan) -> list[tuple[str, ...]]:
    """Those with the most cars in violation today."""
    blocks = plan.blocks[plan.blocks["paid_in_shift"]]
    sums = blocks[["violation_today", "violation", "frequency"]].mul(blocks["spaces"], axis=0)
    streets = sums.assign(spaces=blocks["spaces"]).groupby(blocks["street"]).sum()
    return [
        (
            street.Index,
            f"{street.spaces:,}",
            words.percent(street.violation_today / street.spaces),
            words.percent(street.violation / street.spaces),
            words.how_often(street.frequency / street.spaces),
        )
        for street in streets.nlargest(_MOST_STREETS, "violation_today").itertuples()
    ]
