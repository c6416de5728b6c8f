"""A calibration in plain words, shared by the terminal and the pages."""

import math
from collections.abc import Callable

import pandas as pd

from parkgeo.analysis.hot_spots import LENGTHS, Peak, Places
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
SHARES = {
    "violation_share": "of spaces were in violation",
    "occupancy": "of spaces were taken",
    "paid_occupancy": "of spaces were paid for",
    "paid_share": "of parked cars had paid",
}
_NEEDED = {
    "occupancy": "a plan takes --occupancy, or a default",
    "mean_stay": "a plan takes --mean-stay, or a default",
    "violation_hours": "as long as a stay",
}


def city(calibration: Calibration) -> str:
    """Without streets or a title, a calibration is named after a file, which is no heading."""
    has_name = calibration.settings.title or calibration.streets is not None
    return calibration.name if has_name else ""


def days(kind: str) -> str:
    return f"{kind.title()}s" if kind in ("saturday", "sunday") else "Weekdays"


def hour(start: int) -> str:
    return f"{start:02}:00 to {start + 1:02}:00"


def header(calibration: Calibration) -> tuple[str, ...]:
    settings = calibration.settings
    return "", f"{days(settings.day)}, {settings.shift}", "All hours recorded", "Known how"


def rows(calibration: Calibration) -> list[tuple[str, ...]]:
    periods = calibration.in_shift, calibration.overall
    return [
        (label, *(_figure(own.get(name), show) for own in periods), ", ".join(filter(None, basis)))
        for name, (label, show) in VALUES.items()
        if (basis := calibration.basis.get(name))
    ]


def assumptions(calibration: Calibration) -> list[tuple[str, str]]:
    """Return each value that a plan needs and the records lack, and what stands in for it."""
    lacking = [(VALUES[n][0], how) for n, how in _NEEDED.items() if n not in calibration.basis]
    lacking.append(("How drivers answer patrols", "no record of one period shows it"))
    return [(label, f"assumed: {how}") for label, how in lacking]


def finding(calibration: Calibration, name: str) -> str:
    in_shift = calibration.in_shift.get(name)
    share = _share((in_shift or calibration.overall[name]).value)
    hedge = "" if calibration.basis[name].kind == "measured" else "an estimated "
    when = _hours(calibration, bool(in_shift))
    return f"{when[0].upper()}{when[1:]}, {hedge}{share} {SHARES[name]}."


def peaks(name: str, found: list[Peak]) -> str:
    show, (top, *others) = VALUES[name][1], found
    text = f"The peak is {show(top.value)}, {_on(top.day)} from {hour(top.hour)}."
    if others:
        lower = (f"{days(peak.day)} peak at {show(peak.value)}" for peak in others)
        text += f" {', and '.join(lower).replace('and Weekdays', 'and weekdays')}."
    return text + " An hour's figure is the mean of those under way." * (name in LENGTHS)


def sources(calibration: Calibration) -> str:
    logs = calibration.logs
    first, last = min(log.first_day for log in logs), max(log.last_day for log in logs)
    dates = " to ".join(dict.fromkeys(map(words.date, (first, last))))
    kinds = words.listed(list(dict.fromkeys(log.kind for log in logs)))
    text = (
        f"The figures are for {words.extent(calibration.sites.blocks)}, and come from "
        f"{words.count(sum(log.used for log in logs), 'record')} of {kinds}, dated {dates}."
    )
    if unseen := calibration.blocks_without_records:
        text += f" There are no records for {words.count(unseen, 'block')}."
    return text


def about_places(calibration: Calibration, places: Places) -> str:
    when = _hours(calibration, places.is_of_shift)
    text = f"Figures are for the paid parking {when}."
    if len(places.highest):
        least = places.least_spaces
        text = f"These are the highest streets {when}, of those with {least} spaces or more."
    text += " Where records are few, a figure leans toward the city's."
    if "tickets" in calibration.counted and not calibration.shows_violations:
        text += " Tickets show where officers went as well as where drivers offended."
    return text


def street_header(name: str) -> tuple[str, ...]:
    return "Street", "Spaces", VALUES[name][0]


def street_rows(name: str, streets: pd.DataFrame, numbered: bool = False) -> list[tuple[str, ...]]:
    return [
        (f"{number}. " * numbered + own.name, words.whole(own.spaces), VALUES[name][1](own.value))
        for number, own in enumerate(streets.itertuples(), start=1)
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


def _on(day: str) -> str:
    return f"on {days(day)}".replace("Weekdays", "weekdays")


def _hours(calibration: Calibration, is_of_shift: bool) -> str:
    shift = str(calibration.settings.shift).replace("-", " to ")
    return (
        f"{_on(calibration.settings.day)} from {shift}"
        if is_of_shift
        else "over all the hours recorded"
    )


def _figure(figure: Range | None, show: Callable[[float], str]) -> str:
    if figure is None:
        return "no records"
    ends = f" ({words.between(figure[1:], show)})" if math.isfinite(figure.low) else ""
    return show(figure.value) + ends.replace(" min to", " to")
