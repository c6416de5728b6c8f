"""The report's sentences and table rows, for a reader who has never met the model."""

import functools
import math
from collections.abc import Collection

from parkgeo.outputs.common import input_words, words
from parkgeo.pipeline.findings import Outcome
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.origins import Input

_MEANINGS = {
    "max_violation": "Violation limit",
    "arrival_rate": "Cars looking to park",
    "mean_stay": "Average stay",
    "stay_spread": "How much stays vary",
    "price": "Parking price",
    "wage": "Officer's wage",
}
_PATTERNS = {
    "normal": "a bell curve (normal)",
    "lognormal": "many short, a few long (lognormal)",
    "gamma": "many short, a few long (gamma)",
}
_SOURCES = {"given": "given", "read": "read from the data", "assumed": "assumed"}


def yearly_costs(plan: Plan) -> tuple[str, str, str]:
    """The total, wages and vehicles, to three digits and so that the parts add up."""
    review = plan.review
    digits = 2 - math.floor(math.log10(review.cost_per_year))
    total, wages = round(review.cost_per_year, digits), round(review.wages_per_year, digits)
    money = functools.partial(words.money, settings=plan.settings, decimals=0)
    return money(total), money(wages), money(total - wages) if total > wages else ""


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
    return f"Patrol {part}{spaces} with {staff} {way}, from {hours}. {outcome}"


def _under_limit(plan: Plan) -> str:
    limit = input_words.input_value("max_violation", plan.inputs["max_violation"], plan.settings)
    blocks = plan.blocks["paid_in_shift"].sum()
    if not (met := blocks - plan.blocks_over_limit):
        return f"Even so, no block comes under the violation limit of {limit}."
    where = "every block" if met == blocks else f"{met:,} of {blocks:,} blocks"
    return f"That keeps violations under the limit of {limit} on {where}."


def week_share(plan: Plan) -> str:
    share = plan.paid_hours_covered
    hours = "paid hours" if plan.inputs["paid_hours"].source == "read" else "assumed paid hours"
    text = (
        f"That patrols {math.floor(share * 100 + 1e-6)}% of the week's {hours}, counted by the "
        f"space, and takes {words.count(plan.staff, 'employee')} once leave is allowed for."
    )
    return text if share >= 0.98 else f"{text} A plan with --week covers the rest, and costs it."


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
    cost = _change(plan.cost_per_hour / present.cost_per_hour - 1)
    return (
        f"Compared with the present beats, this takes {staff}, patrolling costs {cost}, and "
        f"violations {violations} of spaces."
    )


def neighbourhood_rows(plan: Plan) -> list[tuple[str, ...]]:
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


def input_rows(plan: Plan, without: Collection[str] = ()) -> list[tuple[str, str, str]]:
    """Return each input's name, value and source, but for the settings named in `without`."""
    settings, inputs = plan.settings, plan.inputs
    numbers = [
        (
            _meaning(name),
            input_words.input_value(name, used, settings),
            _basis(name, plan) or _source(used),
        )
        for name, used in input_words.shown_inputs(inputs).items()
    ]
    tickets = {"repeated": "one at every patrol", "once": "one a stay"}[settings.ticketing]
    others = {
        "stay_distribution": ("Pattern of stays", _PATTERNS[settings.stay_distribution]),
        "ticketing": ("Tickets for an expired car", tickets),
        "shift": ("Shift", f"{settings.shift}, by {settings.day.title()}'s paid hours"),
        "break_minutes": ("Break", words.duration(settings.break_minutes)),
        "max_tour_minutes": ("Longest tour", words.duration(inputs["max_tour_minutes"].value)),
        "days_per_year": ("Days patrolled a year", str(settings.days_per_year)),
        "depot": ("Depot", "as on the map" if settings.depot else "in the middle of the blocks"),
    }
    if plan.beats is not None:
        del others["max_tour_minutes"]
    hours = "all through the shift" if inputs["paid_hours"].source == "assumed" else "by block"
    others["paid_hours"] = ("Paid hours", hours)
    return numbers + [(*row, _source(inputs[n])) for n, row in others.items() if n not in without]


def cost_rows(plan: Plan) -> list[tuple[str, ...]]:
    return [
        (_meaning(name), *(_cost_outcome(outcome, plan) for outcome in outcomes))
        for name, outcomes in plan.review.sensitivity.items()
    ]


def violation_rows(plan: Plan) -> list[tuple[str, ...]]:
    """Only for the assumptions that move it."""
    return [
        (_meaning(name), words.percent(half.violation_share), words.percent(twice.violation_share))
        for name, (half, twice) in plan.review.sensitivity.items()
        if half.violation_share != twice.violation_share
    ]


def wide_stays(plan: Plan) -> str:
    outcome = plan.review.wide_stays
    assert outcome
    text = (
        "The plan assumes that most stays are close to the average, so drivers can judge well how "
        "much time to buy. On real streets stays vary far more. If they vary by as much as their "
        f"average, this plan would leave {words.percent(outcome.violation_share)} of spaces in "
        f"violation, not {words.percent(plan.violation_share)}."
    )
    if outcome.blocks_over_limit:
        return (
            f"{text} On {outcome.blocks_over_limit:,} of the {len(plan.blocks):,} blocks, even the "
            "most frequent patrol would not then meet the limit."
        )
    if outcome.cost_change is None:
        return text
    return f"{text} Meeting the limit would then cost {_change(outcome.cost_change)}."


def _meaning(name: str) -> str:
    return _MEANINGS.get(name) or input_words.INPUT_LABELS[name].capitalize()


def _basis(name: str, plan: Plan) -> str:
    """How a value is known from records."""
    known = plan.today.basis if plan.today and plan.inputs[name].source != "given" else {}
    basis = known.get(name)
    return ", ".join(filter(None, basis or ()))


def _source(used: Input) -> str:
    if used.source == "read" and used.assumed_share:
        return f"read; assumed for {words.percent(used.assumed_share)} of spaces"
    return _SOURCES[used.source]


def _change(share: float) -> str:
    if abs(share) < 0.005:
        return "the same"
    return f"{abs(share):.0%} {'more' if share > 0 else 'less'}"


def _cost_outcome(outcome: Outcome, plan: Plan) -> str:
    if outcome.cost_change is None:
        return "needs more routes than allowed"
    if outcome.blocks_over_limit <= plan.blocks_over_limit:
        return _change(outcome.cost_change)
    over = words.count(outcome.blocks_over_limit, "block")
    return f"{_change(outcome.cost_change)}, with {over} over the limit"
