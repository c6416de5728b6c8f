"""What a result rests on, in plain words: its inputs and its logs."""

from collections.abc import Iterable, Mapping

from parkgeo.outputs.common.words import duration, how_often, money, percent, skips
from parkgeo.pipeline.plan import Plan
from parkgeo.settings import Settings
from parkgeo.settings.origins import Input
from parkgeo.sources.records.observed import Log
from parkgeo.units import METRES_IN, METRES_PER_MILE
from parkgeo.version import __version__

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
    "benefits": "benefits",
    "collection_rate": "fines collected",
    "exempt_share": "cars that need not pay",
    "meter_time": "time on meters",
    "vehicle_cost_per_mile": "vehicle cost",
    "speed_mph": "patrol speed",
    "seconds_per_space": "time to check a space",
    "ticket_seconds": "time to write a ticket",
    "present_violation": "violation today",
    "present_frequency": "patrols today",
    "response_spread": "how much drivers differ",
}
_OF_DEPARTMENT = ("benefits", "collection_rate", "exempt_share", "meter_time")


def shown_inputs(inputs: Mapping[str, Input]) -> dict[str, Input]:
    """Those that have a part in this run."""
    idle = set() if inputs["ticket_seconds"].value else {"ticket_seconds"}
    if inputs["present_violation"].value is None:
        idle |= {"occupancy", "present_frequency", "response_spread"}
        idle |= {name for name in _OF_DEPARTMENT if inputs[name].source != "given"}
    else:
        idle |= {"arrival_rate"}
    return {n: inputs[n] for n in INPUT_LABELS if inputs[n].value is not None and n not in idle}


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
        "benefits": (percent, " of the wage"),
        **dict.fromkeys(("collection_rate", "exempt_share", "meter_time"), (percent, "")),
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
    basis = plan.today.basis if plan.today else {}
    inferred = [name for name, how in basis.items() if how.kind == "inferred"]
    return [
        f"{INPUT_LABELS[name]} {input_value(name, used, plan.settings)}"
        + (f" ({used.assumed_share:.0%} assumed)" if used.source == "read" else "")
        for name, used in shown_inputs(plan.inputs).items()
        if used.is_doubtful and name not in (*_OF_DEPARTMENT, *inferred)
    ]


def made(plan: Plan, *, names_files: bool = True) -> str:
    """Return when the plan was made, with what, and from which files."""
    if not plan.made:
        return f"Made with parkgeo {__version__}."
    names = ", ".join(dict.fromkeys(file.name for file in plan.made.inputs))
    files = f", from {names}" if names and names_files else ""
    return f"Made on {plan.made.date} with parkgeo {plan.made.parkgeo_version}{files}."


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
