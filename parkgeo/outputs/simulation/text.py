"""A simulation's findings in plain words, shared by the terminal and the pages."""

from collections.abc import Callable

from parkgeo.outputs.common import words
from parkgeo.pipeline.findings import Measured, Simulation

HEADER = ("", "Predicted", "Simulated", "95% interval")
_CLOSE = 0.02


def rows(simulation: Simulation) -> list[tuple[str, ...]]:
    def amount(value: float) -> str:
        return words.money(value, simulation.settings, 0)

    def row(label: str, figure: Measured, show: Callable[[float], str]) -> tuple[str, ...]:
        interval = f"{show(figure.low)} to {show(figure.high)}"
        return label, show(figure.predicted), show(figure.simulated), interval

    return [
        row("In violation, as a survey sees it", simulation.violation_share, share),
        row("In violation, averaged per stay", simulation.per_stay_violation, share),
        row("Tickets a shift", simulation.tickets, "{:,.1f}".format),
        row("Fines a shift", simulation.fine_revenue, amount),
        row("Meter payments a shift", simulation.meter_revenue, amount),
    ]


def share(value: float) -> str:
    return f"{value:.3%}" if value < 0.01 else f"{value:.2%}"


def verdict(simulation: Simulation) -> str:
    found = simulation.violation_share
    ran = f"Over {words.count(simulation.days, 'simulated day')} and {simulation.cars:,} cars"
    if found.agrees:
        return f"{ran}, the share of spaces in violation agreed with the prediction."
    miss = found.simulated / found.predicted - 1
    text = (
        f"{ran}, violations were {abs(miss):.1%} {'above' if miss > 0 else 'below'} the prediction"
    )
    if abs(miss) < _CLOSE:
        return f"{text}. Chance alone puts one run in twenty outside its interval."
    return f"{text}, which is outside the interval. Simulate more days to see whether it holds."


def differences(simulation: Simulation) -> list[str]:
    """Where the thesis's assumptions part from what happens on the street, and why."""
    survey, per_stay = simulation.violation_share, simulation.per_stay_violation
    texts = []
    if survey.simulated > 1.01 * per_stay.simulated > 0:
        planned = "This plan uses the first; --violation-measure time-share plans for the second."
        if simulation.settings.violation_measure == "time-share":
            planned = "This plan uses the second."
        texts.append(
            f"Averaged per stay, violation is {words.percent(per_stay.simulated)}, while a survey "
            f"of the street would find {words.percent(survey.simulated)}. Cars that overstay are "
            f"those that stay longest, so a survey meets them more often. {planned}"
        )
    if simulation.settings.ticketing == "once":
        texts.append(
            "A car gets one ticket at most. The day's first patrol also finds cars whose time ran "
            "out long before it, so tickets can run a little above the prediction."
        )
    elif simulation.tickets.simulated:
        repeats = simulation.repeat_ticket_share
        effect = "so the assumption hardly matters here"
        if repeats >= _CLOSE:
            effect = "so a city that issues only one should plan with --ticketing once"
        texts.append(
            "The plan assumes a new ticket at every patrol that finds a car expired. Of the "
            f"simulated tickets, {repeats:.1%} went to a car that already had one, {effect}."
        )
    return texts
