"""A calibration in plain words, shared by the terminal and the page."""

import math
from collections.abc import Callable

from parkgeo.outputs.common import words
from parkgeo.pipeline.today.calibration import Calibration, Range
from parkgeo.pipeline.today.plausibility import doubts_about_records


def _share(value: float) -> str:
    return f"{value:.1%}" if value >= 0.01 else words.percent(value)


def _minutes(hours: float) -> str:
    return f"{hours * 60:,.1f} min"


VALUES: dict[str, tuple[str, Callable[[float], str]]] = {
    "violation_share": ("Spaces in violation", _share),
    "violation_hours": ("Length of a violation", _minutes),
    "occupancy": ("Spaces taken", _share),
    "paid_occupancy": ("Spaces paid for", _share),
    "paid_share": ("Paid, of the cars parked", _share),
    "mean_stay": ("Length of a stay", _minutes),
    "mean_purchase": ("Time bought", _minutes),
    "counted_arrivals": ("Cars that park, a space an hour", "{:.2f}".format),
    "tickets": ("Tickets, a space an hour", "{:.2g}".format),
}
_NEEDED = {
    "occupancy": "a plan takes --occupancy, or a default",
    "mean_stay": "a plan takes --mean-stay, or a default",
    "violation_hours": "as long as a stay",
}


def header(calibration: Calibration) -> tuple[str, ...]:
    settings = calibration.settings
    day = "Weekdays" if settings.day not in ("saturday", "sunday") else settings.day.title()
    return "", f"{day}, {settings.shift}", "All hours recorded", "Known how"


def rows(calibration: Calibration) -> list[tuple[str, ...]]:
    periods, table = (calibration.in_shift, calibration.overall), []
    for name, (label, show) in VALUES.items():
        if basis := calibration.basis.get(name):
            figures = (_figure(period.get(name), show) for period in periods)
            table.append((label, *figures, ", ".join(filter(None, basis))))
        elif name in _NEEDED:
            table.append((label, "", "", f"assumed: {_NEEDED[name]}"))
    return [
        *table,
        ("How drivers answer patrols", "", "", "assumed: no record of one period shows it"),
    ]


def meaning(calibration: Calibration) -> str:
    if calibration.offence == "overstay":
        return (
            "A violation here is a stay past the time limit. These records say nothing of payment."
        )
    return "A violation here is a car that has not paid, or whose time has run out."


def doubts(calibration: Calibration) -> list[str]:
    return [doubt.text for doubt in doubts_about_records(calibration)]


def notes(calibration: Calibration) -> list[str]:
    texts = list(dict.fromkeys(note for log in calibration.logs for note in log.notes))
    if unseen := calibration.blocks_without_records:
        texts.append(
            f"{unseen:,} of the {len(calibration.sites.blocks):,} blocks have no records, and take "
            "the city's mean, with wide intervals."
        )
    return texts


def _figure(figure: Range | None, show: Callable[[float], str]) -> str:
    if figure is None:
        return "no records"
    ends = f" ({words.between(figure[1:], show)})" if math.isfinite(figure.low) else ""
    return show(figure.value) + ends.replace(" min to", " to")
