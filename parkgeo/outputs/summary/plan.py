"""summary.json: a plan's figures and every input behind them, for other programs."""

from dataclasses import asdict
from typing import Any

from parkgeo.outputs.common import cautions
from parkgeo.outputs.simulation.files import simulation_figures
from parkgeo.outputs.summary.logs import log_figures
from parkgeo.pipeline.findings import AgainstToday
from parkgeo.pipeline.options import NextOfficer, Option
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.provenance import Provenance
from parkgeo.version import FORMAT_VERSION, __version__


def plan_summary(plan: Plan) -> dict[str, Any]:
    review = plan.review
    return {
        "format_version": FORMAT_VERSION,
        "parkgeo_version": __version__,
        "made": plan.made and _made(plan.made),
        "name": plan.name,
        "patrol": plan.settings.patrol,
        "objective": plan.objective,
        "aim": plan.aim,
        "status": plan.status,
        "cost_per_hour": plan.cost_per_hour,
        "lower_bound": plan.lower_bound,
        "gap": plan.gap,
        "avoidable_gap": plan.avoidable_gap,
        "estimated_cost_per_hour": plan.estimated_cost_per_hour,
        "cost_per_year": review.cost_per_year,
        "paid_hours_covered": plan.paid_hours_covered,
        "staff": plan.staff,
        "fte": review.fte,
        "hours_per_year": dict(review.hours_per_year),
        "zones": len(plan.zones),
        "blocks": len(plan.blocks),
        "assumed_blocks": plan.guessed_blocks,
        "blocks_over_limit": plan.blocks_over_limit,
        "blocks_unpatrolled": plan.blocks_unpatrolled,
        "blocks_not_paid_in_shift": int((~plan.blocks["paid_in_shift"]).sum()),
        "spaces": plan.spaces,
        "paid_spaces": plan.paid_spaces,
        "routes": len(plan.routes),
        "beats": None if plan.beats is None else len(plan.beats),
        "other_patrol": plan.other_patrol and asdict(plan.other_patrol),
        "officer_hours_per_hour": plan.officer_hours_per_hour,
        "officers": plan.officers,
        "officers_lower_bound": plan.officers_lower_bound,
        "shift_start_h": plan.settings.shift.start,
        "shift_end_h": plan.settings.shift.end,
        "cost_per_shift": plan.cost_per_shift,
        "payroll_per_shift": plan.payroll_per_shift,
        "citation_cost_per_hour": plan.citation_cost_per_hour,
        "meter_revenue_per_hour": plan.meter_revenue_per_hour,
        "fine_revenue_per_hour": plan.fine_revenue_per_hour,
        "net_cost_per_hour": plan.net_cost_per_hour,
        "expected_violations": plan.expected_violations,
        "violations_lower_bound": plan.violations_lower_bound,
        "violation_share": plan.violation_share,
        "drivers": "real" if plan.today else "ideal",
        "present_violation_share": plan.present_violation_share,
        "tickets_per_shift": plan.tickets_per_shift,
        "today": plan.today and _today(plan.today),
        "options": list(map(option_figures, plan.options)),
        "last_staff_to_pay": plan.next_officer and _break_even(plan.next_officer),
        "mixed_saving_per_hour": plan.mixed_saving_per_hour,
        "present": plan.present and asdict(plan.present),
        "staffing_curve": plan.staffing_curve.to_dict("records"),
        "simulation": review.simulation and simulation_figures(review.simulation),
        "sensitivity": {
            name: {"if_half": asdict(half), "if_double": asdict(double)}
            for name, (half, double) in review.sensitivity.items()
        },
        "skipped": plan.skipped,
        "doubts": plan.doubts,
        "credits_osm": plan.credits_osm,
        "warnings": cautions.warnings(plan),
        "notes": plan.notes,
        "settings": {name: used.stated() for name, used in plan.inputs.items()},
    }


def option_figures(option: Option) -> dict[str, Any]:
    sums = ("cost_per_year", "net_per_year", "net_range")
    figures = asdict(option) | {name: getattr(option, name) for name in sums}
    del figures["revenue_range"]
    return figures


def _break_even(further: NextOfficer) -> dict[str, int | None]:
    return {case: further.last_to_pay(case) for case in further.brings}


def _made(made: Provenance) -> dict[str, Any]:
    inputs = [{"setting": f.setting, "name": f.name, "checksum": f.checksum} for f in made.inputs]
    return vars(made) | {"date": made.date.isoformat(), "inputs": inputs}


def _today(today: AgainstToday) -> dict[str, Any]:
    basis = {name: how._asdict() for name, how in today.basis.items()}
    return vars(today) | {
        "basis": basis,
        "logs": log_figures(today.logs),
        "planned": {name: figure._asdict() for name, figure in today.planned.items()},
        "checks": [asdict(check) for check in today.checks],
    }
