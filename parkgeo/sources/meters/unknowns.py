"""Questions about what a file holds besides the columns that were understood.

They rest on how a column sorts the rows and not on its words, so they are asked in any language.
"""

import re

import pandas as pd
import shapely

from parkgeo.notes import Kind, Note
from parkgeo.settings import Settings
from parkgeo.sources.meters.dates import is_date
from parkgeo.sources.meters.numbers import ask_about_numbers
from parkgeo.sources.meters.paid import ALL_PAID, NOT_PAID_PARKING
from parkgeo.sources.meters.reading import BLANK, Reading, option, records
from parkgeo.sources.meters.splits import are_districts, groups_in, keeping, parts, tallied
from parkgeo.sources.meters.status import FREE
from parkgeo.sources.tables.columns import is_named, says, words
from parkgeo.sources.tables.projection import centres
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import is_number
from parkgeo.sources.vocabulary import expand

_KNOWN_NAMES = (
    "<price>|start|end|<time_limit>|<hours>|<not_hours>|<street>|<address>|<date>|<spaces>"
)
_USUAL_SHARE = 0.6
_FEWEST_APART = 0.05
_MOST_ASKED = 3


def ask_about_unknowns(reading: Reading, meters: pd.DataFrame, settings: Settings) -> None:
    is_kerbs = _lists_kerbs(reading, meters)
    unknown = [c for c in reading.unclaimed() if not _is_harmless(reading, c, is_kerbs=is_kerbs)]
    numbers = ask_about_numbers(reading, unknown, settings)
    unknown = [column for column in unknown if column not in numbers]
    asked: list[str] = []
    if "paid" not in reading.overrides and not reading.qualifier("status"):
        asked = _ask_about_gaps(reading, meters, unknown, settings)
        asked += _ask_about_skips(reading, meters, [c for c in unknown if c not in asked])
        has_sign = "paid" in reading.roles or bool(reading.claims["price"])
        if is_kerbs and not (asked or has_sign or _is_named_paid(reading, meters)):
            _ask_which_are_paid(reading, unknown)
        elif not reading.is_set_to("status", "none"):
            is_open = "paid" not in reading.roles and (
                is_kerbs or not (has_sign or _is_named_paid(reading, meters))
            )
            rest = [column for column in unknown if column not in asked]
            _ask_about_splits(reading, meters, rest, any_split=is_open)


def _is_harmless(reading: Reading, column: str, *, is_kerbs: bool) -> bool:
    table = reading.table
    if table.share(column, is_date) > 0.5:
        return True
    if table.share(column, lambda text: says("^(<side>|<layout>)$", text)) == 1:
        return True
    if says("<category>", column):
        return False
    if says("<look>", column):
        return not is_kerbs
    return says("<other>", column) or bool(
        re.search(expand(rf"\b({_KNOWN_NAMES}|<meter> ?<type>)"), words(column))
        or is_named(column, ".*<not_status>.*")
    )


def _lists_kerbs(reading: Reading, meters: pd.DataFrame) -> bool:
    """Such a file may hold every kerb or bay in town, where one of meters holds only paid ones."""
    names = " ".join([reading.table.name, *reading.roles.get("id", ())])
    return _has_outlines(meters) or says("<space>|<spaces>|kerbs?|curbs?", names)


def _has_outlines(meters: pd.DataFrame) -> bool:
    return bool((shapely.get_dimensions(meters["geometry"].to_numpy()) > 0).mean() > 0.5)


def _is_named_paid(reading: Reading, meters: pd.DataFrame) -> bool:
    """Lines that are called meters are still lines of kerb."""
    table = reading.table
    names = " ".join(column for column in table.columns if table.filled(column) > len(table) * 0.9)
    if not _has_outlines(meters):
        names += f" {table.name}"
    return says("<paid_flag>", table.name) or says("<paid>|<machine>", names)


def _telling(
    reading: Reading, columns: list[str], rows: pd.Series, is_paid: pd.Series
) -> dict[str, tuple[pd.Series, list[str]]]:
    """The columns that tell the paid rows from the others: their values, and the paid ones."""
    groups = {column: groups_in(reading, column, rows) for column in columns}
    return {
        column: (values, paid)
        for column, values in groups.items()
        if values is not None and (paid := parts(values, is_paid))
    }


def _ask_about_skips(reading: Reading, meters: pd.DataFrame, unknown: list[str]) -> list[str]:
    """A column that was not understood may be the authority on what another one decided."""
    is_unpaid = meters["skip_reason"].isin((FREE, NOT_PAID_PARKING))
    telling = _telling(reading, unknown, reading.in_use | is_unpaid, reading.in_use)
    for column, (values, paid) in list(telling.items())[:_MOST_ASKED]:
        reading.ask(
            f'"{column}" was not understood, and seems to say which records are paid: '
            f"{tallied(values)}. Other columns had {records(is_unpaid.sum())} skipped. "
            f"To go by this one, add {keeping('paid', column, paid)}; "
            f"if it means something else, {option('ignore', column)}.",
            reading.in_use,
            weight=0.01,
        )
    return list(telling)


def _ask_about_gaps(
    reading: Reading, meters: pd.DataFrame, unknown: list[str], settings: Settings
) -> list[str]:
    """Where only some rows have a price, or else paid hours, the others may be free."""
    field = "price" if meters["price"][reading.in_use].notna().any() else "paid_hours"
    is_stated = meters[field].notna()
    is_gap = reading.in_use & ~is_stated
    if not is_gap.any() or not (reading.in_use & is_stated).any():
        return []
    others = reading.unclaimed()
    telling = _telling(reading, list(dict.fromkeys(unknown + others)), reading.in_use, is_stated)
    is_priced = settings.given("price") or settings.fallback_price
    if field == "price":
        lack, cure, outcome = "no price", "--fallback-price gives them one", "were kept"
    else:
        lack, cure, outcome = "no paid hours", "", "count as paid all through the shift"
    if not telling and field == "price" and is_priced:
        return []
    answers = ""
    for column, (values, paid) in list(telling.items())[:_MOST_ASKED]:
        answers += (
            f' "{column}" may say which are paid: {tallied(values)}. '
            f"If so, add {keeping('paid', column, paid)}."
        )
    if not telling and (source := reading.roles.get("price" if field == "price" else "hours")):
        answers += f" If they are free, add {option('paid', source[0] + ':*')}."
    answers += f" If all are paid, add {ALL_PAID}"
    answers += f"; {cure}." if cure and not is_priced else "."
    missing, in_use = int(is_gap.sum()), records(reading.in_use.sum())
    text = f"{missing:,} of {in_use} have {lack}, and {outcome}.{answers}"
    if field == "price" and not is_priced:
        text = Note(Kind.PRICES_MISSING, missing=missing, records=in_use, answers=answers)
    reading.ask(text, is_gap)
    return list(telling)


def _ask_which_are_paid(reading: Reading, unknown: list[str]) -> None:
    text = (
        f"Nothing in {reading.table.name} was understood to say which kerbs or bays are paid, "
        f"so all {reading.in_use.sum():,} were assumed to be."
    )
    splits = _splits(reading, unknown)
    for column, values in list(splits.items())[:_MOST_ASKED]:
        text += f' "{column}" holds {tallied(values)}.'
    if rest := list(splits)[_MOST_ASKED:]:
        text += f" See also {listing(rest, 20)}."
    for column, values in list(splits.items())[:1]:
        text += f" List the paid values, as in {keeping('paid', column, _likely_paid(values))}."
    reading.ask(f"{text} If all are paid, add {ALL_PAID}.", reading.in_use)


def _splits(reading: Reading, columns: list[str]) -> dict[str, pd.Series]:
    """The columns that sort the rows in use, those that hint at a kerb's use first."""
    groups = {column: groups_in(reading, column, reading.in_use) for column in columns}
    splits = [(column, values) for column, values in groups.items() if values is not None]
    return dict(sorted(splits, key=lambda split: not _hints_at_use(*split)))


def _hints_at_use(column: str, values: pd.Series) -> bool:
    return says("<category>", column) or any(says("<unpaid>", text) for text in values.unique())


def _likely_paid(values: pd.Series) -> list[str]:
    common = list(values.value_counts().index)
    return [text for text in common if says("<paid>", text)] or common[:1]


def _ask_about_splits(
    reading: Reading, meters: pd.DataFrame, unknown: list[str], *, any_split: bool
) -> None:
    """In a file known to be of paid parking, only what looks like a status is asked about."""
    points, suspects = centres(meters["geometry"].to_numpy()), []
    for column, with_blanks in _splits(reading, unknown).items():
        values = with_blanks if any_split else with_blanks[with_blanks != BLANK]
        shares = values.value_counts(normalize=True)
        is_apart = values.ne(shares.index[0]).reindex(meters.index, fill_value=False)
        is_measure = len(shares) > 4 and reading.table.share(column, is_number) > 0.9
        if is_measure or is_apart.sum() < _FEWEST_APART * reading.in_use.sum():
            continue
        is_like_status = len(shares) <= 3 or (len(shares) <= 6 and shares.iloc[0] >= _USUAL_SHARE)
        if _hints_at_use(column, values) or (
            (any_split or is_like_status)
            and not (_follows(values, meters["price"]) or are_districts(values, points))
        ):
            suspects.append((column, with_blanks, is_apart))
    for column, values, is_apart in suspects[:_MOST_ASKED]:
        reading.ask(
            f'"{column}" was not understood, and splits the records: {tallied(values)}. '
            "All were kept. If only some are paid parking in service, list their values, as in "
            f"{keeping('paid', column, _likely_paid(values))}; "
            f"if not, add {option('ignore', column)}.",
            is_apart,
        )
    if rest := [column for column, *_ in suspects[_MOST_ASKED:]]:
        reading.ask(
            f"These also split the records and were not understood: {listing(rest, 20)}. "
            f"If all records are paid parking in service, add {ALL_PAID}.",
            reading.in_use,
            weight=0.01,
        )


def _follows(values: pd.Series, prices: pd.Series) -> bool:
    """Whether the values are only names for the prices."""
    pairs = pd.DataFrame({"value": values, "price": prices}).dropna().drop_duplicates()
    return pairs["price"].nunique() > 1 and pairs["value"].is_unique
