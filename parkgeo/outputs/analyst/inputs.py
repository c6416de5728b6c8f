"""Each input of a plan, with its value and where that came from."""

from parkgeo.outputs.common import input_words, words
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
_OF_ONE_SHIFT = ("shift", "days_per_year", "paid_hours")
_SOURCES = {"given": "given", "read": "read from the data", "assumed": "assumed"}


def rows(plan: Plan) -> list[tuple[str, str, str]]:
    """Return each input's name, value and source."""
    settings, inputs = plan.settings, plan.inputs
    numbers = [
        (
            meaning(name),
            input_words.input_value(name, used, settings),
            _basis(name, plan) or _of_spaces(name, plan) or _source(used),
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
    if plan.week:
        others = {n: row for n, row in others.items() if n not in _OF_ONE_SHIFT} | _rules(plan)
    return numbers + [(*row, _source(inputs[name])) for name, row in others.items()]


def skipped_rows(plan: Plan) -> list[tuple[str, str]]:
    return [(reason, f"{count:,}") for reason, count in plan.skipped.items()]


def meaning(name: str) -> str:
    return _MEANINGS.get(name) or input_words.INPUT_LABELS[name].capitalize()


def _basis(name: str, plan: Plan) -> str:
    """How a value is known from records."""
    known = plan.today.basis if plan.today and plan.inputs[name].source != "given" else {}
    basis = known.get(name)
    return ", ".join(filter(None, basis or ()))


def _of_spaces(name: str, plan: Plan) -> str:
    is_worked_out = (
        name == "spaces" and plan.settings.meters and plan.inputs[name].source == "assumed"
    )
    return "assumed from the file's rows, which state no count" if is_worked_out else ""


def _source(used: Input) -> str:
    if used.source == "read" and used.assumed_share:
        return f"read; assumed for {words.percent(used.assumed_share)} of spaces"
    return _SOURCES[used.source]


def _rules(plan: Plan) -> dict[str, tuple[str, str]]:
    settings = plan.settings
    return {
        "weekly_hours": ("Most hours a week", f"{settings.weekly_hours:g}"),
        "days_off": ("Days off a week", f"at least {settings.days_off}"),
        "rest_hours": ("Rest between shifts", f"at least {settings.rest_hours:g} hours"),
        "leave": ("Leave and sickness", f"{settings.leave:.0%} of paid time"),
        "holidays": ("Paid holidays", words.count(settings.holidays, "day") + " a year"),
    }
