"""A plan's figures in plain words, shared by the terminal and the pages."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd

from parkgeo.pipeline.findings import Score
from parkgeo.pipeline.plan import Plan
from parkgeo.settings import Settings
from parkgeo.settings.origins import Input
from parkgeo.sources.records.observed import Log
from parkgeo.units import METRES_IN, METRES_PER_MILE

COMPARISON_HEADER = ("", "Present beats", "This plan")
LOG_HEADER = ("Records", "Kind", "Days", "Rows used", "Skipped")
INPUT_LABELS = {
    "spaces": "metered spaces",
    "price": "price",
    "fine": "fine",
    "max_violation": "violation limit",
    "arrival_rate": "arrivals",
    "occupancy": "occupancy",
    "mean_stay": "mean stay",
    "stay_spread": "spread of stays",
    "wage": "wage",
    "vehicle_cost_per_mile": "vehicle cost",
    "speed_mph": "patrol speed",
    "seconds_per_space": "time to check a space",
    "ticket_seconds": "time to write a ticket",
    "present_violation": "violation today",
    "present_frequency": "patrols today",
    "response_spread": "how much drivers differ",
}


def shown_inputs(inputs: Mapping[str, Input]) -> dict[str, Input]:
    """Those that have a part in this run."""
    idle = set() if inputs["ticket_seconds"].value else {"ticket_seconds"}
    if inputs["present_violation"].value is None:
        idle |= {"occupancy", "present_frequency", "response_spread"}
    else:
        idle |= {"arrival_rate"}
    return {n: inputs[n] for n in INPUT_LABELS if inputs[n].value is not None and n not in idle}


def count(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if round(number) == 1 else 's'}"


def money(amount: float, settings: Settings, decimals: int = 2) -> str:
    symbol = settings.currency + (" " if settings.currency[-1:].isalpha() else "")
    return f"{'-' if round(amount, decimals) < 0 else ''}{symbol}{abs(amount):,.{decimals}f}"


def percent(share: float) -> str:
    """Two significant digits, since violation shares range from 0.01% to 30%."""
    if share <= 0:
        return "0%"
    return f"{share:.{min(max(0, 1 - math.floor(math.log10(share * 100))), 4)}%}"


def violation(plan: Plan) -> str:
    """The plan's share, with a further digit where it would pass for the limit itself."""
    text = percent(plan.violation_share)
    is_like_limit = text == percent(plan.inputs["max_violation"].value or 0)
    return f"{plan.violation_share * 100:#.3g}%" if is_like_limit else text


def distance(metres: float, settings: Settings) -> str:
    return f"{metres / METRES_IN[settings.units]:,.1f} {settings.units}"


def duration(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    if hours == 0 or (hours == 1 and 0 < rest <= 30):
        return f"{round(minutes)} min"
    return f"{hours} h {rest} min" if rest else count(hours, "hour")


def how_often(frequency: float) -> str:
    if frequency <= 0:
        return "not patrolled"
    return f"every {duration(60 / frequency)}".replace("every 1 hour", "every hour")


def extent(blocks: pd.DataFrame) -> str:
    return f"{count(len(blocks), 'block')} with {count(blocks['spaces'].sum(), 'space')}"


def whereabouts(block: Any) -> str:
    """Where on its street a row of the blocks layer lies."""
    ends = list(dict.fromkeys(name for name in (block.from_street, block.to_street) if name))
    where = {0: "", 1: "by {}", 2: "between {} and {}"}[len(ends)].format(*ends)
    return f"car park {where}".strip() if block.kind == "lot" else where


def beat(name: Any) -> str:
    return str(name) if str(name).lower().startswith("beat") else f"Beat {name}"


def patrols(plan: Plan) -> str:
    """As in "7 routes" or "1 beat"."""
    if plan.beats is None:
        return count(len(plan.routes), "route")
    return count(len(plan.beats), "beat")


def skips(skipped: Mapping[str, int]) -> str:
    return "; ".join(f"{n:,} {reason}" for reason, n in skipped.items()) or "no records"


def proof(plan: Plan) -> str:
    if plan.beats is not None and plan.aim != "violations":
        return _beats_proof(plan)
    if plan.status == "optimal":
        return "proved optimal"
    if plan.aim == "violations":
        return (
            f"with the fewest violations found for {count(plan.settings.officers or 0, 'officer')}"
        )
    if plan.aim == "cost" and not has_limit(plan) and plan.mixed_saving_per_hour is None:
        return "the least found that holds today's level"
    if plan.aim == "net cost":
        return "with the least net cost found"
    if plan.mixed_saving_per_hour is not None:
        if plan.mixed_saving_per_hour < 0.005:
            return "with no saving found from mixed rounds"
        return f"after mixed rounds save {money(plan.mixed_saving_per_hour, plan.settings)}"
    # Rounded up, so that "within" holds and an unproved plan never shows 0%.
    total, avoidable = (math.ceil(gap * 1000) / 10 for gap in (plan.gap, plan.avoidable_gap))
    return f"within {total}% of the best possible ({avoidable}% of avoidable cost)"


def _beats_proof(plan: Plan) -> str:
    if has_given_beats(plan):
        return "on the beats as given"
    fewest = "possible" if plan.officers <= plan.officers_lower_bound else "found"
    return f"with the fewest officers {fewest}"


def has_given_beats(plan: Plan) -> bool:
    return plan.beats is not None and bool(plan.settings.beats) and not plan.present


def input_value(name: str, used: Input, settings: Settings) -> str:
    """An input with its unit, as a range where it differs by block."""
    per_mile = METRES_IN[settings.units] / METRES_PER_MILE
    unit = "km" if settings.units == "km" else "mile"
    number, suffix = {
        "spaces": ("{:,}".format, ""),
        "price": (lambda x: money(x, settings), " an hour"),
        "fine": (lambda x: money(x, settings), ""),
        "max_violation": (percent, ""),
        "arrival_rate": ("{:.2g}".format, " cars a space an hour"),
        "mean_stay": (lambda x: duration(x * 60), ""),
        "stay_spread": (percent, " of the mean"),
        "wage": (lambda x: money(x, settings), " an hour"),
        "vehicle_cost_per_mile": (lambda x: money(x * per_mile, settings), f" a {unit}"),
        "speed_mph": (lambda x: f"{x / per_mile:.3g}", " km/h" if unit == "km" else " mph"),
        "seconds_per_space": ("{:.3g}".format, " s"),
        "ticket_seconds": ("{:.3g}".format, " s"),
        "occupancy": (percent, ""),
        "present_violation": (percent, ""),
        "present_frequency": (how_often, ""),
        "response_spread": ("{:.2g}".format, ""),
    }[name]
    ends = (used.value,) if used.low is None else (used.low, used.high)
    return " to ".join(dict.fromkeys(map(number, ends))) + suffix


def assumptions(plan: Plan) -> list[str]:
    return [
        f"{INPUT_LABELS[name]} {input_value(name, used, plan.settings)}"
        + (f" ({used.assumed_share:.0%} assumed)" if used.source == "read" else "")
        for name, used in shown_inputs(plan.inputs).items()
        if used.is_doubtful
    ]


def guess_warning(blocks: pd.DataFrame) -> list[str]:
    guessed = int((blocks["source"] == "assumed").sum())
    if not guessed:
        return []
    return [
        f"This is a draft: {guessed:,} of the {count(len(blocks), 'block')} are a guess. They "
        "were assumed to be metered and are not the city's data. Give the real meters with "
        "--meters FILE or --paid-zone FILE, or correct the blocks layer in QGIS, set its source "
        'to "inventory" and give that as --meters.'
    ]


def warnings(plan: Plan) -> list[str]:
    """What a reader must know before trusting the figures."""
    texts = guess_warning(plan.blocks)
    short = plan.blocks[~plan.blocks["meets_target"]]
    if len(short) and has_limit(plan):
        everywhere = count(len(plan.blocks), "block")
        text = f"The violation limit is not met on {len(short):,} of {everywhere}."
        if math.isfinite(fine := short["fine_needed"].max()):
            text += f" A fine of {money(fine, plan.settings)} would meet it everywhere."
        texts.append(text)
    if plan.blocks_unpatrolled:
        left = plan.blocks[plan.blocks["paid_in_shift"] & (plan.blocks["frequency"] == 0)]
        cause = "no timetable was found that covers them with fewer violations"
        if plan.today:
            cause = "these officers cannot reach every block in a shift"
        if has_given_beats(plan):
            cause = "they are in none of the given beats, or out of its officer's reach"
        texts.append(
            f"The plan leaves {extent(left)} unpatrolled, as {cause}. The map shows where."
        )
    return texts


def has_limit(plan: Plan) -> bool:
    return plan.today is None or plan.today.has_limit


def between(ends: tuple[float, float], show: Callable[[float], str] = "{:,.0f}".format) -> str:
    return " to ".join(dict.fromkeys(map(show, ends)))


def log_rows(logs: Iterable[Log]) -> list[tuple[str, ...]]:
    """Under `LOG_HEADER`."""
    return [
        (
            log.name,
            log.kind,
            " to ".join(dict.fromkeys(f"{day:%Y-%m-%d}" for day in (log.first_day, log.last_day))),
            f"{log.used:,} of {log.rows:,}, by {log.joined_by}",
            skips(log.skipped) if log.skipped else "none",
        )
        for log in logs
    ]


def by_zones(plan: Plan) -> str:
    zones = count(len(plan.zones), "zone")
    if plan.estimated_cost_per_hour is None:
        return f"none from the {zones}, as the limits on routes are too tight for it"
    cost = money(plan.estimated_cost_per_hour, plan.settings)
    aim = "meet the limit" if has_limit(plan) else "hold today's level"
    return f"{cost} an hour to {aim}, from {zones} and without routing"


def staff(plan: Plan) -> str:
    least = plan.officers_lower_bound
    text = f"{plan.officers:,} for the shift {plan.settings.shift} (lower bound {least:,})"
    if spare := (plan.settings.officers or plan.officers) - plan.officers:
        text += f"; no use was found for the other {spare:,}"
    return text


def employed(plan: Plan) -> str:
    covered = f"{math.floor(plan.paid_hours_covered * 100 + 1e-6)}%"
    return f"{plan.staff:,} to employ, covering {covered} of the week's paid space-hours"


def comparison(plan: Plan) -> list[tuple[str, str, str]]:
    """A label, the present beats and the plan."""
    assert plan.present
    labels = ("Cost an hour", "Officers", "Spaces in violation", "Blocks over the limit")

    def column(side: Plan | Score) -> tuple[str, ...]:
        return (
            money(side.cost_per_hour, plan.settings),
            f"{side.officers:,}",
            f"{side.expected_violations:,.1f} ({percent(side.violation_share)})",
            f"{side.blocks_over_limit:,}",
            f"{side.blocks_unpatrolled:,}",
        )

    columns = column(plan.present), column(plan)
    return list(zip((*labels, "Blocks unpatrolled"), *columns, strict=True))


def side_by_side(plan: Plan) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """A header and rows that set the plan beside the other way to patrol."""
    other = plan.other_patrol
    assert other
    about = "about " if other.is_estimate else ""
    theirs = other.patrol.title() + (", by estimate" if other.is_estimate else "")
    return ("", f"{plan.settings.patrol.title()}, this plan", theirs), [
        ("Officers", f"{plan.officers:,}", f"{about}{other.officers:,}"),
        ("Spaces in violation", violation(plan), about + percent(other.violation_share)),
    ]


def _against_today(plan: Plan) -> list[tuple[str, str]]:
    if not (today := plan.today):
        return [("Tickets", f"{plan.tickets_per_shift:,.0f} a shift")]
    how = today.basis["present_violation"].kind
    return [
        ("", f"{between(today.violation_range, percent)}, by how far drivers answer patrols"),
        ("Today", f"{percent(today.violation_share)} of spaces in violation ({how})"),
        ("Tickets", f"{plan.tickets_per_shift:,.0f} a shift ({between(today.tickets_range)})"),
        *(
            ("Records", f"{name}: {kind}, {used}")
            for name, kind, _, used, _ in log_rows(today.logs)
        ),
    ]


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


def summary_rows(plan: Plan) -> list[tuple[str, str]]:
    def amount(value: float) -> str:
        return money(value, plan.settings)

    return [
        ("Cost", f"{money(plan.cost_per_hour, plan.settings)} an hour, {proof(plan)}"),
        ("Estimate", by_zones(plan)),
        *_patrol_rows(plan),
        ("Officers", staff(plan)),
        ("Staff", employed(plan)),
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
        (
            "Revenue",
            f"{amount(plan.meter_revenue_per_hour)} an hour from meters and "
            f"{amount(plan.fine_revenue_per_hour)} from fines; citations cost "
            f"{amount(plan.citation_cost_per_hour)}",
        ),
        ("Skipped", skips(plan.skipped)),
        ("Assumed", "; ".join(assumptions(plan)) or "nothing"),
    ]
