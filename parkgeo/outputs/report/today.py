"""Today's streets against the plan, in the report's words."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from parkgeo.analysis.bands import PARKED_CARS
from parkgeo.outputs.common import words
from parkgeo.outputs.report.amounts import Amounts, option_of_plan, option_of_today
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.today.calibration import Basis

Row = tuple[str, ...]

HEADER = ("", "Today", "This plan", "Could be")
GAIN_HEADER = ("", "Change", "Spaces in violation")
_CAUSES = {
    "fine or price": ("The new {}", "The new {}"),
    "more staff": ("More staff", "Fewer staff"),
    "shorter travel": ("Less travel and waiting", "More travel and waiting"),
    "better hours": ("Visits moved to other hours", "Visits moved to other hours"),
    "better blocks": ("Visits moved to other blocks", "Visits moved to other blocks"),
}
"""The words for each cause where it lowers violations, and where it raises them."""
STREET_HEADER = ("Street", "Spaces", "In violation today", "With this plan", "A space is checked")
_MOST_STREETS = 10
_NOTICED = 0.1
"""A block's violations must change by this share for its people to notice."""


def offender(plan: Plan) -> str:
    if plan.today and plan.today.past_limit:
        return "a car that is past the time limit"
    return "a car that has not paid, or whose time has run out"


def rows(plan: Plan) -> list[Row]:
    """Return today, the plan and the plan's range, under `HEADER`."""
    today = plan.today
    assert today
    spaces = plan.blocks["spaces"] * plan.blocks["paid_in_shift"]
    checks = words.how_often(np.average(plan.blocks["frequency"], weights=spaces))
    assumed = " (assumed)" * (today.basis["present_frequency"].kind == "assumed")

    def row(label: str, show: Callable[[float], str], now: float, *planned: float) -> Row:
        then, low, high = planned
        return label, show(now), show(then), words.between((low, high), show)

    shares = (today.violation_share, plan.violation_share, *today.violation_range)
    tickets = (today.tickets_per_year, *today.planned["tickets_per_year"])
    return [
        row("Spaces in violation", lambda share: words.percent(share, digits=3), *shares),
        ("A space is checked", words.how_often(today.frequency) + assumed, checks, ""),
        staff_row(plan),
        *((name.capitalize(), before, after, "") for name, before, after in proposals(plan)),
        row("Meter tickets a year", lambda n: words.whole(words.rounded(n)), *tickets),
        *_money_rows(plan),
    ]


def _money_rows(plan: Plan) -> list[Row]:
    today, own, amounts = option_of_today(plan), option_of_plan(plan), Amounts(plan)
    if not (today and own):
        return []
    figures = {
        "Meter revenue a year, estimated": "meter_revenue_per_year",
        "Fines collected a year": "fines_collected_per_year",
        "Cost a year": "cost_per_year",
    }
    net = (amounts.money(amounts.net(option)) for option in (today, own))
    return [
        *(
            (label, amounts.money(getattr(today, name)), amounts.money(getattr(own, name)), "")
            for label, name in figures.items()
        ),
        ("Net a year", *net, words.between(amounts.net_range(own), amounts.money)),
    ]


def staff_row(plan: Plan) -> Row:
    today = plan.today
    assert today
    about = "" if today.basis.get("present_officers") == Basis("given") else "about "
    if today.fte is not None:
        return "Staff (FTE)", f"{about}{today.fte:,.1f}", f"{plan.review.fte:,.1f}", ""
    ends = "" if plan.optimized.officers else words.between(today.officers_range)
    return "Officers", about + words.whole(max(today.officers, 1)), f"{plan.officers:,}", ends


def proposals(plan: Plan) -> Iterator[tuple[str, str, str]]:
    """Yield "fine" or "price" where the plan changes it, with today's and the plan's."""
    amount = partial(words.amount, settings=plan.settings)
    for name in ("fine", "price"):
        if f"{name}_today" in plan.blocks:
            columns = (plan.blocks[column] for column in (f"{name}_today", name))
            now, then = (words.between((own.min(), own.max()), amount) for own in columns)
            yield name, now, then


def scope(plan: Plan) -> str:
    days = words.count(plan.settings.days_per_year, "day")
    hours = "all paid hours, patrolled or not" if plan.week else f"this shift alone, on {days}"
    text = f"Yearly figures are for {hours}."
    if plan.today and plan.today.basis["present_frequency"].kind == "assumed":
        text += " The range also spans today's patrols from half to twice what was assumed."
    return text


def gain_rows(plan: Plan) -> list[Row]:
    """Return the steps from today to the plan that move violations, under `GAIN_HEADER`."""
    assert plan.today
    share = plan.today.violation_share
    steps: list[Row] = [("Today", "", f"{share:.2%}")]
    for cause, fall in plan.today.gain.items():
        share -= fall
        if round(fall, 4):
            steps.append((_cause(cause, plan), f"{-100 * fall:+.2f} points", f"{share:.2%}"))
    return [*steps, ("This plan", "", f"{plan.violation_share:.2%}")] if len(steps) > 1 else []


def main_cause(plan: Plan) -> str:
    """Name the step from today to the plan that moves violations most in the way that they go."""
    if not plan.today or abs(plan.violation_share / plan.today.violation_share - 1) < 0.005:
        return ""
    gain = plan.today.gain
    rises = sum(gain.values()) < 0
    cause = _cause((min if rises else max)(gain, key=gain.__getitem__), plan).lower()
    return f"The largest cause of the {'rise' if rises else 'fall'} in violations is {cause}."


def who_loses(plan: Plan) -> str:
    """Say where violations rise, which a figure for the whole city hides."""
    if not plan.today:
        return ""
    blocks = plan.blocks[plan.blocks["paid_in_shift"]]
    change = blocks["violation"] / blocks["violation_today"] - 1
    worse, better = blocks[change > _NOTICED], blocks[change < -_NOTICED]
    if worse.empty:
        return ""
    rise = (worse["violation"] - worse["violation_today"]) * worse["spaces"]
    streets = rise.groupby(worse["street"]).sum().nlargest(2).index
    most = f", most of all on {words.listed(list(streets))}" if len(streets) else ""
    return (
        f"Not every block gains: violations fall by a tenth or more on {len(better):,} of the "
        f"{len(blocks):,} blocks, and rise that much on {len(worse):,}{most}."
    )


def among_parked_cars(plan: Plan) -> str:
    checks = plan.today.checks if plan.today else ()
    return "".join(
        f"Of parked cars alone, {check.written(check.value)} are in violation today."
        for check in checks
        if check.measure == PARKED_CARS
    )


def _cause(name: str, plan: Plan) -> str:
    assert plan.today
    changed = " and ".join(name for name, *_ in proposals(plan))
    return _CAUSES[name][plan.today.gain[name] < 0].format(changed)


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
