"""Questions about what a file holds besides the columns that were understood.

They rest on how a column sorts the rows and not on its words, so they are asked in any language.
"""

import re

import pandas as pd
import shapely

from parkgeo.settings import Settings
from parkgeo.sources.meters.dates import is_date
from parkgeo.sources.meters.paid import ALL_PAID, NOT_PAID_PARKING
from parkgeo.sources.meters.reading import BLANK, Reading, option, records
from parkgeo.sources.meters.splits import are_districts, groups_in, keeping, parts, tallied
from parkgeo.sources.meters.status import FREE
from parkgeo.sources.tables.columns import is_named, says, words
from parkgeo.sources.tables.projection import centres
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import is_number, parse_number
from parkgeo.sources.vocabulary import expand

_KNOWN_NAMES = (
    "<price>|start|end|<time_limit>|<hours>|<not_hours>|<street>|<address>|<date>|<spaces>"
)
_USUAL_STATUS_SHARE = 0.6
_FEWEST_APART = 0.05
_MOST_ASKED = 3


def ask_about_unknowns(reading: Reading, meters: pd.DataFrame, settings: Settings) -> None:
    unknown = [column for column in reading.unclaimed() if not _is_harmless(reading, column)]
    numbers = _ask_about_numbers(reading, meters, unknown, settings)
    unknown = [column for column in unknown if column not in numbers]
    is_kerbs = _lists_kerbs(reading, meters)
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


def _is_harmless(reading: Reading, column: str) -> bool:
    table = reading.table
    if table.share(column, is_date) > 0.5:
        return True
    if table.share(column, lambda text: says("^<side>$", text)) == 1:
        return True
    if says("<category>", column):
        return False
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
        lack, cure = "no price", "--fallback-price gives them one"
        outcome = "were kept" if is_priced else "were given the median of the others"
    else:
        lack, cure, outcome = "no paid hours", "", "count as paid all through the shift"
    if not telling and field == "price" and is_priced:
        return []
    text = f"{is_gap.sum():,} of {records(reading.in_use.sum())} have {lack}, and {outcome}."
    for column, (values, paid) in list(telling.items())[:_MOST_ASKED]:
        text += (
            f' "{column}" may say which are paid: {tallied(values)}. '
            f"If so, add {keeping('paid', column, paid)}."
        )
    if not telling and (source := reading.roles.get("price" if field == "price" else "hours")):
        text += f" If they are free, add {option('paid', source[0] + ':*')}."
    text += f" If all are paid, add {ALL_PAID}" + (f"; {cure}." if cure and not is_priced else ".")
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
        text += f" List the paid values, as in {keeping('paid', column, [values.mode()[0]])}."
    reading.ask(f"{text} If all are paid, add {ALL_PAID}.", reading.in_use)


def _splits(reading: Reading, columns: list[str]) -> dict[str, pd.Series]:
    groups = {column: groups_in(reading, column, reading.in_use) for column in columns}
    return {column: values for column, values in groups.items() if values is not None}


def _ask_about_splits(
    reading: Reading, meters: pd.DataFrame, unknown: list[str], *, any_split: bool
) -> None:
    """In a file known to be of paid parking, only what looks like a status is asked about."""
    points = centres(meters["geometry"].to_numpy())
    asked = 0
    for column, with_blanks in _splits(reading, unknown).items():
        values = with_blanks if any_split else with_blanks[with_blanks != BLANK]
        shares = values.value_counts(normalize=True)
        is_apart = reading.in_use & values.ne(shares.index[0]).reindex(
            meters.index, fill_value=False
        )
        is_measure = len(shares) > 4 and reading.table.share(column, is_number) > 0.9
        if is_measure or is_apart.sum() < _FEWEST_APART * reading.in_use.sum():
            continue
        is_telling = says("<category>", column) or any(says("<unpaid>", v) for v in shares.index)
        is_like_status = shares.iloc[0] >= _USUAL_STATUS_SHARE and len(shares) <= 6
        follows_price = meters["price"].nunique() > 1 and _follows(values, meters["price"])
        if not is_telling and (
            not (any_split or is_like_status) or follows_price or are_districts(values, points)
        ):
            continue
        if (asked := asked + 1) <= _MOST_ASKED or is_telling:
            reading.ask(
                f'"{column}" was not understood, and splits the records: {tallied(with_blanks)}. '
                "All were kept. If only some are paid parking in service, list their values, as in "
                f"{keeping('paid', column, [shares.index[0]])}; "
                f"if not, add {option('ignore', column)}.",
                is_apart,
            )


def _follows(values: pd.Series, prices: pd.Series) -> bool:
    """Whether the values are only names for the prices."""
    pairs = pd.DataFrame({"value": values, "price": prices}).dropna().drop_duplicates()
    return len(pairs) > 1 and pairs["value"].is_unique


def _ask_about_numbers(
    reading: Reading, meters: pd.DataFrame, unknown: list[str], settings: Settings
) -> list[str]:
    """Where the spaces or the price have no column, numbers under an unknown name may be them."""
    found: dict[str, list[str]] = {"spaces": [], "price": []}
    for column in (c for c in unknown if reading.table.share(c, is_number) > 0.9):
        numbers = reading.table.parsed(column, parse_number)[reading.in_use].dropna()
        if len(numbers) < reading.in_use.sum() / 4 or numbers.empty or numbers.min() < 0:
            continue
        repeats = numbers.nunique() <= max(len(numbers) * 0.7, 1)
        is_whole = (numbers % 1 == 0).all()
        is_numbering = numbers.is_unique and numbers.max() - numbers.min() < 2 * len(numbers)
        if is_whole and not is_numbering and numbers.max() > 2 and numbers.median() <= 50:
            found["spaces"].append(column)
        if repeats and 0 < numbers.median() <= 50 and numbers.nunique() <= 20:
            found["price"] += [column] if not is_whole or numbers.max() > 2 else []
    is_settled = {"spaces": False, "price": settings.given("price")}
    lacks = {"spaces": "No column gave a count of spaces", "price": "No column gave a price"}
    asked = []
    for role, columns in found.items():
        if columns and not (role in reading.roles or role in reading.overrides or is_settled[role]):
            seen = "; ".join(
                f'"{column}" holds {tallied(reading.table.text(column)[reading.in_use])}'
                for column in columns[:_MOST_ASKED]
            )
            reading.ask(
                f"{lacks[role]}, but some numbers were not understood: {seen}. If they are the "
                f"{role}, add {option(role, columns[0])}; if not, {option('ignore', columns[0])}.",
                reading.in_use,
                weight=0.5,
            )
            # Codes for a kerb's use are numbers too, so a few values are still asked about.
            asked += [c for c in columns if reading.table.text(c).nunique() > 6]
    return asked
