"""A simulation's findings in plain words, shared by the terminal and the pages."""

from collections.abc import Callable

import numpy as np

from parkgeo.notes import IDEAL_DRIVERS
from parkgeo.outputs.common import palette, words
from parkgeo.pipeline.findings import Measured, Replay, Simulation

HEADER = ("", "Predicted", "Simulated", "95% interval")
_CLOSE = 0.02


def rows(simulation: Simulation) -> list[tuple[str, ...]]:
    def amount(value: float) -> str:
        return words.money(value, simulation.settings, 0)

    def row(label: str, figure: Measured, show: Callable[[float], str]) -> tuple[str, ...]:
        interval = f"{show(figure.low)} to {show(figure.high)}"
        return label, show(figure.predicted), show(figure.simulated), interval

    per_stay = simulation.per_stay_violation
    return [
        row("In violation, as a share of the time", simulation.violation_share, share),
        *([row("In violation, averaged per stay", per_stay, share)] if per_stay else []),
        row("Tickets a shift", simulation.tickets, "{:,.1f}".format),
        row("Fines a shift", simulation.fine_revenue, amount),
        row("Meter payments a shift", simulation.meter_revenue, amount),
    ]


def by_frequency(simulation: Simulation) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """A header and rows. Beats have dozens of frequencies, so these are the map's classes."""
    columns = {"Predicted": "predicted_violation_share", "Simulated": "violation_share"}
    if simulation.per_stay_violation:
        columns["Per stay, simulated"] = "per_stay_violation"
        columns["Repeat tickets"] = "repeat_ticket_share"
    groups, table = simulation.by_frequency, []
    for band in palette.frequency_classes(groups["frequency"]):
        own = groups[groups["frequency"].between(band.low, band.high)]
        means = np.average(own[list(columns.values())], axis=0, weights=own["spaces"])
        table.append((band.label, f"{own['spaces'].sum():,}", *map(share, means)))
    return ("Blocks patrolled", "Spaces", *columns), table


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


def caveats(simulation: Simulation) -> list[str]:
    return [IDEAL_DRIVERS] if simulation.per_stay_violation else []


def replayed(replay: Replay) -> str:
    text = (
        f"Of {replay.violations:,} violations recorded in the plan's hours on "
        f"{words.count(replay.days, 'day')}, an officer would have met {replay.caught:,} "
        f"({replay.caught_share:.1%})."
    )
    if replay.predicted_caught is None:
        return text
    return f"{text} With today's drivers, the model expects {replay.predicted_caught:,.0f}."


def differences(simulation: Simulation) -> list[str]:
    """Where the thesis's assumptions part from the simulation, and why."""
    by_time, per_stay = simulation.violation_share, simulation.per_stay_violation
    texts: list[str] = []
    if per_stay is None:
        return texts
    if by_time.simulated > 1.01 * per_stay.simulated > 0:
        planned = "This plan uses the first; --violation-measure time-share plans for the second."
        if simulation.settings.violation_measure == "time-share":
            planned = "This plan uses the second."
        texts.append(
            f"Averaged per stay, violation is {words.percent(per_stay.simulated)}, and as a share "
            f"of the time it is {words.percent(by_time.simulated)}. Cars that overstay are those "
            f"that stay longest, so they weigh more in the second. {planned}"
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
