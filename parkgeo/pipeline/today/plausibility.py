"""Doubts about a city's records: those of their reading, and results that no street gives."""

from collections.abc import Iterator

import numpy as np

from parkgeo.errors import InputError
from parkgeo.pipeline.today.calibration import Calibration
from parkgeo.sources.doubts import Answer, Doubt
from parkgeo.sources.records.observed import Log

_MOST_IN_VIOLATION = 0.7
_MOST_TAKEN = 1.15
"""Small cars may fill a curb somewhat past its count of spaces."""
_FEWEST_TICKETS, _FEWEST_BLOCKS = 30, 10
_NOT_LOST = (
    "another offence",
    "voided",
    "at a meter that is on no block",
    "a departure, read with its arrival",
    "neither an arrival nor a departure",
    "repeats the sensor's state",
    "the space was empty",
    "not a parking session",
    "left blank, so not counted",
)
"""The reasons to skip a row that a sound reading may have for most of a log."""
_COUNT_SPACES = (
    Answer("--column spaces=NAME", "counts each meter's spaces"),
    Answer("--streets FILE", "estimates them from the length of curb"),
)


def doubts_about_records(calibration: Calibration) -> tuple[Doubt, ...]:
    """Return the doubts, the largest effect first. With `strict`, any of them ends the run."""
    found = [doubt for log in calibration.logs for doubt in (*log.doubts, *_lost_rows(log))]
    found += [*_impossible_shares(calibration), *_one_busy_block(calibration)]
    found.sort(key=lambda doubt: -doubt.effect)
    if found and calibration.settings.strict:
        texts = (doubt.text for doubt in found)
        raise InputError("\n".join(("--strict stops at a doubt about the records.", *texts)))
    return tuple(found)


def _lost_rows(log: Log) -> Iterator[Doubt]:
    lost = {reason: rows for reason, rows in log.skipped.items() if reason not in _NOT_LOST}
    if (total := sum(lost.values())) > log.used:
        reason = max(lost, key=lost.__getitem__)
        role = "id" if "meter" in reason or "place" in reason else "ROLE"
        yield Doubt(
            f"Only {log.used:,} of the {log.used + total:,} rows of {log.name} that matter were "
            f"used. The commonest reason, for {lost[reason]:,}, is: {reason}.",
            total / (total + log.used),
            "most rows dropped",
            (Answer(f"--record-column {role}=NAME", "reads another column, if one was misread"),),
        )


def _impossible_shares(calibration: Calibration) -> Iterator[Doubt]:
    overall = {name: figure.value for name, figure in calibration.overall.items()}
    taken, paid = (
        overall.get(name, np.nan) if name in calibration.counted else np.nan
        for name in ("occupancy", "paid_occupancy")
    )
    if (fullest := np.fmax(taken, paid)) > _MOST_TAKEN:
        finding = (
            f"The records show {fullest:.0%} of spaces taken, which is more cars than spaces. "
            "A pay station may have been counted as one space."
        )
        yield Doubt(finding, 1.0, "more cars than spaces", _COUNT_SPACES)
    elif overall.get("violation_share", 0) > _MOST_IN_VIOLATION:
        finding = (
            f"The records put {overall['violation_share']:.0%} of spaces in violation, which no "
            "street has. The spaces may be too few, or today's patrols too rare."
        )
        patrols = Answer("--present-frequency N", "sets today's patrols an hour")
        yield Doubt(finding, 1.0, "nearly all in violation", (_COUNT_SPACES[0], patrols))
    if paid > 1.05 * taken:
        finding = f"The records show {paid:.0%} of spaces paid for, but only {taken:.0%} taken."
        answer = Answer("--record-column cars=NAME", "names the count of all parked cars")
        yield Doubt(finding, 1 - taken / paid, "more paid than parked", (answer,))


def _one_busy_block(calibration: Calibration) -> Iterator[Doubt]:
    blocks = calibration.sites.blocks
    if "tickets" not in calibration.counted or len(blocks) < _FEWEST_BLOCKS:
        return
    tickets = calibration.counted["tickets"].amount.sum(axis=(1, 2))
    share, block = tickets.max() / max(tickets.sum(), 1), blocks.iloc[int(tickets.argmax())]
    # A lot with a third of the spaces may well have a third of the tickets.
    expected = block["spaces"] / blocks["spaces"].sum()
    if tickets.sum() >= _FEWEST_TICKETS and share >= max(1 / 3, 2 * expected):
        yield Doubt(
            f'One block, "{block["block_id"]}", has {share:.0%} of the tickets. They may have '
            "been placed by a street's name, or by a filler for an unknown place.",
            float(share),
            "one busy block",
            (Answer("--record-column id=none", "places them by coordinates or address alone"),),
        )
