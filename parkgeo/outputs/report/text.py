"""The report's sentences and table rows, for a reader who has never met the model."""

import math

from parkgeo.outputs.common import input_words, words
from parkgeo.outputs.report.amounts import Amounts
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR
from parkgeo.pipeline.plan import Plan

NEIGHBORHOOD_HEADER = (
    *("Neighborhood", "Spaces", "Share of spaces", "Share of checks"),
    *("A space is checked", "In violation"),
)


def yearly_cost(plan: Plan) -> str:
    return Amounts(plan).money(plan.review.cost_per_year)


def budget_rows(plan: Plan) -> list[tuple[str, str, str, str]]:
    """Return what a year's cost pays for, as hours, FTE and money."""
    settings, review = plan.settings, plan.review
    a_year = WEEKS_A_YEAR * settings.weekly_hours

    def row(label: str, hours: float, cost: float) -> tuple[str, str, str, str]:
        time = (f"{hours:,.0f}", f"{hours / a_year:,.2f}") if hours else ("", "")
        return label, *time, words.money(cost, settings, decimals=0)

    hours = {use: own for use, own in review.hours_per_year.items() if own >= 0.5}
    benefits = review.wages_per_year * settings.benefits / (1 + settings.benefits)
    others = {"Benefits": benefits, "Vehicles": review.vehicles_per_year}
    return [
        *(row(use.capitalize(), own, own * settings.wage) for use, own in hours.items()),
        *(row(label, 0, cost) for label, cost in others.items() if cost >= 0.5),
        row("In all", sum(hours.values()), review.cost_per_year),
    ]


def recommendation(plan: Plan) -> str:
    settings, staff = plan.settings, words.count(plan.officers, "officer")
    way = "on foot" if settings.mode == "walk" else "by car"
    if plan.beats is not None:
        way += ", each on a beat" if plan.officers > 1 else ", on one beat"
    hours = str(settings.shift).replace("-", " to ")
    outcome = _under_limit(plan) if plan.optimized.limits_blocks else ""
    patrolled = plan.blocks["spaces"] @ (plan.blocks["frequency"] > 0)
    part = f"{patrolled:,} of the " if patrolled < plan.spaces else ""
    if unpaid := plan.spaces - plan.paid_spaces:
        outcome += f" In those hours, parking is free at {words.count(unpaid, 'space')}."
    if settings.meter_time < 1:
        outcome += f" They keep {1 - settings.meter_time:.0%} of their time for other duties."
    spaces = words.count(plan.spaces, "metered space")
    return f"This plan patrols {part}{spaces} with {staff} {way}, from {hours}. {outcome}"


def _under_limit(plan: Plan) -> str:
    limit = input_words.input_value("max_violation", plan.inputs["max_violation"], plan.settings)
    blocks = plan.blocks["paid_in_shift"].sum()
    if not (met := blocks - plan.blocks_over_limit):
        return f"Even so, no block comes under the violation limit of {limit}."
    where = "every block" if met == blocks else f"{met:,} of {blocks:,} blocks"
    return f"That keeps violations under the limit of {limit} on {where}."


def week_share(plan: Plan) -> str:
    share = plan.paid_hours_covered
    is_assumed = plan.inputs["paid_hours"].source == "assumed"
    hours = f"hours when meters {'are assumed to ' * is_assumed}charge"
    return (
        f"The shift covers {math.floor(share * 100 + 1e-6)}% of the {hours} in a week. With days "
        f"off and leave, filling it takes {words.count(plan.staff, 'employee')}."
    )


def change_from_present(plan: Plan) -> str:
    present = plan.present
    assert present
    more = plan.officers - present.officers
    staff = "the same number of officers"
    if more:
        staff = f"{words.count(abs(more), 'officer')} {'more' if more > 0 else 'fewer'}"
    shares = [words.percent(side.violation_share) for side in (present, plan)]
    trend = "fall" if plan.violation_share < present.violation_share else "rise"
    violations = f"{trend} from {shares[0]} to {shares[1]}"
    if shares[0] == shares[1]:
        violations = f"stay at {shares[0]}"
    cost = words.more_or_less(plan.cost_per_hour / present.cost_per_hour - 1)
    return (
        f"Compared with the present beats, this takes {staff}, patrolling costs {cost}, and "
        f"violations {violations} of spaces."
    )


def neighborhood_rows(plan: Plan) -> list[tuple[str, ...]]:
    assert plan.review.neighbourhoods is not None
    return [
        (
            area.name,
            f"{area.spaces:,}",
            f"{area.spaces / plan.paid_spaces:.0%}",
            f"{area.patrol_share:.0%}",
            words.how_often(area.frequency),
            words.percent(area.violation_share),
        )
        for area in plan.review.neighbourhoods.itertuples()
    ]
