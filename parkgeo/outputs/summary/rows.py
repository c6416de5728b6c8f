"""A plan's figures as the rows that the terminal shows."""

import math

from parkgeo.outputs.common.input_words import assumptions, log_rows
from parkgeo.outputs.common.plan_words import proof, staff, violation
from parkgeo.outputs.common.words import between, count, duration, extent, money, percent, skips
from parkgeo.pipeline.plan import Plan


def summary_rows(plan: Plan) -> list[tuple[str, str]]:
    def amount(value: float) -> str:
        return money(value, plan.settings)

    revenue = (
        f"{amount(plan.meter_revenue_per_hour)} an hour from meters and "
        f"{amount(plan.fine_revenue_per_hour)} from fines; citations cost "
        f"{amount(plan.citation_cost_per_hour)}"
    )
    return [
        ("Cost", f"{money(plan.cost_per_hour, plan.settings)} an hour, {proof(plan)}"),
        ("Estimate", _by_zones(plan)),
        *_patrol_rows(plan),
        ("Officers", staff(plan)),
        ("Staff", _employed(plan)),
        ("Officer-hours", f"{plan.officer_hours_per_hour:,.2f} for each hour of patrol"),
        (
            "Violations",
            f"{plan.expected_violations:,.1f} spaces expected at any moment ({violation(plan)})",
        ),
        *_against_today(plan),
        (
            "A shift",
            f"{amount(plan.cost_per_shift)} in tours; payroll {amount(plan.payroll_per_shift)}",
        ),
        *([] if plan.today else [("Revenue", revenue)]),
        ("Skipped", skips(plan.skipped)),
        ("Assumed", "; ".join(assumptions(plan)) or "nothing"),
    ]


def _by_zones(plan: Plan) -> str:
    zones = count(len(plan.zones), "zone")
    if plan.estimated_cost_per_hour is None:
        return f"none from the {zones}, as the limits on routes are too tight for it"
    cost = money(plan.estimated_cost_per_hour, plan.settings)
    return f"{cost} an hour to {plan.optimized.goal}, from {zones} and without routing"


def _employed(plan: Plan) -> str:
    covered = f"{math.floor(plan.paid_hours_covered * 100 + 1e-6)}%"
    return f"{plan.staff:,} to employ, covering {covered} of the week's paid space-hours"


def _patrol_rows(plan: Plan) -> list[tuple[str, str]]:
    patrolled, beats = extent(plan.blocks[plan.blocks["frequency"] > 0]), plan.beats
    if beats is None:
        return [("Routes", f"{len(plan.routes):,}, over {patrolled}")]
    loops, loads = ((beats[name].min(), beats[name].max()) for name in ("loop_min", "workload"))
    return [
        ("Beats", f"{len(beats):,}, over {patrolled}"),
        ("A loop", between(loops, duration)),
        ("Workload", between(loads, "{:.1f}".format) + " hours of travel and checking a day"),
    ]


def _against_today(plan: Plan) -> list[tuple[str, str]]:
    if not (today := plan.today):
        return [("Tickets", f"{plan.tickets_per_shift:,.0f} a shift")]
    how = ", ".join(filter(None, today.basis["present_violation"]))
    return [
        ("Today", f"{percent(today.violation_share)} of spaces in violation ({how})"),
        ("Tickets", f"{plan.tickets_per_shift:,.0f} a shift ({between(today.tickets_range)})"),
        *(
            ("Records", f"{name}: {kind}, {used}")
            for name, kind, _, used, _ in log_rows(today.logs)
        ),
    ]
