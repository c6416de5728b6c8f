"""Today's streets against the plan, in the report's words."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from parkgeo.outputs.common import words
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
    proposals = "".join(
        f" and the {label.split()[0].lower()} changed from {before} to {after}"
        for label, before, after, _ in _fine_and_price_rows(plan)
    )
    return f"{today} With this plan{proposals}, that {change}."


def offender(plan: Plan) -> str:
    if plan.today and plan.today.past_limit:
        return "a car that is past the time limit"
    return "a car that has not paid, or whose time has run out"


def rows(plan: Plan) -> list[tuple[str, ...]]:
    """Return today, the plan and the plan's range, under `HEADER`."""
    today = plan.today
    assert today
    spaces = plan.blocks["spaces"] * plan.blocks["paid_in_shift"]
    checks = np.average(plan.blocks["frequency"], weights=spaces)
    fines = "Fines" if plan.settings.collection_rate == 1 else "Fines collected"

    def money(amount: float) -> str:
        return words.money(words.rounded(amount), plan.settings, decimals=0)

    def yearly(label: str, name: str, show: Callable[[float], str]) -> Row:
        planned, low, high = today.planned[name]
        return label, show(getattr(today, name)), show(planned), words.between((low, high), show)

    def assumed(name: str) -> str:
        return " (assumed)" if today.basis[name].kind == "assumed" else ""

    return [
        (
            "Spaces in violation",
            words.percent(today.violation_share),
            words.percent(plan.violation_share),
            words.between(today.violation_range, words.percent),
        ),
        (
            "A space is checked",
            words.how_often(today.frequency) + assumed("present_frequency"),
            words.how_often(checks),
            "",
        ),
        staff_row(plan),
        *_fine_and_price_rows(plan),
        yearly("Meter tickets a year", "tickets_per_year", lambda n: words.whole(words.rounded(n))),
        yearly("Meter revenue a year, estimated", "meter_revenue_per_year", money),
        yearly(f"{fines} a year", "fines_collected_per_year", money),
    ]


def staff_row(plan: Plan) -> Row:
    today = plan.today
    assert today
    about = "" if today.basis.get("present_officers") == Basis("given") else "about "
    if today.fte is not None:
        return "Staff (FTE)", f"{about}{today.fte:,.1f}", f"{plan.review.fte:,.1f}", ""
    ends = "" if plan.optimized.officers else words.between(today.officers_range)
    return "Officers", about + words.whole(max(today.officers, 1)), f"{plan.officers:,}", ends


def _fine_and_price_rows(plan: Plan) -> Iterator[Row]:
    """Only for those that the plan changes."""
    for name, label in (("fine", "Fine"), ("price", "Price an hour")):
        if f"{name}_today" in plan.blocks:
            columns = (plan.blocks[column] for column in (f"{name}_today", name))
            money = partial(words.money, settings=plan.settings)
            now, then = (words.between((own.min(), own.max()), money) for own in columns)
            yield label, now, then, ""


def why_a_range(plan: Plan) -> str:
    assert plan.today
    hours = "all paid hours" if plan.week else "the hours that the plan covers"
    text = (
        f"Yearly figures are for {hours}. Nobody has measured how this "
        "city's drivers respond to patrols, so the last column spans the weakest and the strongest "
        "response seen elsewhere"
    )
    if plan.today.basis["present_frequency"].kind != "assumed":
        return f"{text}."
    return (
        f"{text}, and today's patrols from half to twice what was assumed. Stating today's "
        "officers narrows it most."
    )


def gain_rows(plan: Plan) -> list[Row]:
    """Return the steps from today to the plan that move violations, under `GAIN_HEADER`."""
    assert plan.today
    share = plan.today.violation_share
    changed = " and ".join(label.split()[0].lower() for label, *_ in _fine_and_price_rows(plan))
    steps: list[Row] = [("Today", "", f"{share:.2%}")]
    for cause, fall in plan.today.gain.items():
        share -= fall
        if round(fall, 4):
            steps.append(
                (
                    _CAUSES[cause][fall < 0].format(changed),
                    f"{-100 * fall:+.2f} points",
                    f"{share:.2%}",
                )
            )
    return [*steps, ("This plan", "", f"{plan.violation_share:.2%}")] if len(steps) > 1 else []


def gain_sentence(plan: Plan) -> str:
    steps = [f"{cause.lower()} {change}" for cause, change, _ in gain_rows(plan)[1:-1]]
    return f"The change in violations: {'; '.join(steps) or 'none'}."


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
