"""Where each of today's figures came from, and how they compare with other cities'."""

from parkgeo.outputs.common import words
from parkgeo.outputs.report.amounts import Amounts
from parkgeo.outputs.report.today import Row, staff_row
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.today.calibration import Basis

SOURCE_HEADER = ("Today", "Figure", "How it is known")
CHECK_HEADER = ("Today", "Here", "Other cities", "Here is")


def source_rows(plan: Plan) -> list[Row]:
    """Return each figure that describes today and how it is known, under `SOURCE_HEADER`."""
    today, settings = plan.today, plan.settings
    assert today
    staff = staff_row(plan)
    figures = {
        "present_officers": (staff[0], staff[1]),
        "meter_time": ("Their time on meters", f"{settings.meter_time:.0%}"),
        "present_frequency": ("A space is checked", words.how_often(today.frequency)),
        "present_tickets": ("Meter tickets a year", words.whole(today.tickets_per_year)),
        "ticket_share": ("Violations found that get a ticket", f"{settings.ticket_share:.0%}"),
        "present_violation": ("Spaces in violation", words.percent(today.violation_share)),
    }
    if "present_fine" in today.basis:
        figures["present_fine"] = "Fine", words.money(plan.inputs["present_fine"].value, settings)

    def how(name: str) -> Basis:
        if name in today.basis or settings.given(name):
            return today.basis.get(name, Basis("given"))
        is_implied = name in ("present_officers", "present_tickets")
        return Basis("inferred", "from the other figures") if is_implied else Basis("assumed")

    taken = plan.inputs["occupancy"]
    revenue = Amounts(plan).money(today.meter_revenue_per_year)
    reason = f"estimated, with {taken.value:.0%} of spaces taken ({taken.source})"
    return [
        *((*shown, ", ".join(filter(None, how(name)))) for name, shown in figures.items()),
        ("Meter revenue a year", revenue, reason),
    ]


def check_rows(plan: Plan) -> list[Row]:
    """Return today's figures beside other cities', under `CHECK_HEADER`."""
    assert plan.today
    return [
        (
            check.measure.capitalize().replace("Of ", "Share of "),
            check.written(check.value),
            words.between((check.low, check.high), check.written),
            "lower"
            if check.value < check.low
            else "higher"
            if check.value > check.high
            else "usual",
        )
        for check in plan.today.checks
    ]
