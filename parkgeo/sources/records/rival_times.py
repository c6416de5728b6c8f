"""Choose among a log's columns of dates by how they follow one another, whatever their names."""

from collections.abc import Iterator

import pandas as pd

from parkgeo.sources import moments
from parkgeo.sources.doubts import Answer, Doubt
from parkgeo.sources.tables import Table
from parkgeo.sources.tables.columns import is_named

_HOUR, _DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
_ROWS = 300


def office_dates(table: Table, columns: list[str]) -> set[str]:
    """Return those that trail another by days, as a ticket's payment or notice does."""
    dates = _instants(table, columns)

    def trails(late: pd.Series, early: pd.Series) -> bool:
        days = (late - early).dropna() / _DAY
        is_daily = min(early.dt.day_of_week.nunique(), late.dt.day.nunique()) > 2
        return is_daily and days.between(-1, 365).mean() > 0.9 and (days > 2).mean() > 0.4

    return {name for name in dates if any(trails(dates[name], own) for own in dates.values())}


def doubts_about_start(table: Table, starts: list[str], *, lacks_end: bool) -> Iterator[Doubt]:
    """Ask about another time of day, if no name marks the start or a payment has no end."""
    start, times = starts[0], _instants(table, starts)
    is_sure = is_named(start, ".*(<arrival>|<paying>|<offense>|<ticket>|event).*") and not lacks_end
    for other in () if is_sure or start not in times else times:
        apart = (times[other] - times[start]) / _HOUR  # A copy on another clock keeps its distance.
        if apart.quantile(0.8) - apart.quantile(0.2) > 0.1:
            role = "end" if lacks_end else "start"
            finding = f'"{start}" was read as the time of each row, and "{other}" was not used.'
            taken = Answer(f'--record-column "{role}={other}"', f"takes that for the {role}")
            kept = Answer(f'--record-column "start={start}"', "keeps this reading")
            yield Doubt(finding, 0.5, answers=(taken, kept))
            return


def _instants(table: Table, columns: list[str]) -> dict[str, pd.Series]:
    top = Table(table.name, table.cells[columns].head(_ROWS))
    dated = [column for column in columns if top.share(column, moments.has_date) > 0.6]
    return {column: moments.dates_in(top, column) for column in dated}
