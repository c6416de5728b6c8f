"""Questions about what a file holds besides the columns that were understood.

They rest on how a column sorts the rows and not on its words, so they are asked in any language.
"""

import re
from collections.abc import Iterable

import pandas as pd
import shapely

from parkgeo.model.column_statistics import (
    are_districts,
    are_small,
    follows,
    like_counts,
    like_prices,
    parts,
)
from parkgeo.notes import Kind, Note
from parkgeo.settings import Settings
from parkgeo.sources.doubts import SHARE_THAT_MATTERS
from parkgeo.sources.meters.dates import is_date
from parkgeo.sources.meters.paid import NOT_PAID_PARKING
from parkgeo.sources.meters.paid_hours import is_days, plainly_has_hours
from parkgeo.sources.meters.reading import (
    ALL_PAID,
    BLANK,
    THESE,
    Choice,
    Reading,
    groups_in,
    option,
    records,
    tallied,
)
from parkgeo.sources.meters.status import FREE
from parkgeo.sources.meters.tariffs import has_money
from parkgeo.sources.tables import Table
from parkgeo.sources.tables.columns import is_named, says, words
from parkgeo.sources.tables.projection import centres, local_metres
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import is_number, parse_number
from parkgeo.sources.vocabulary import expand

_KNOWN_NAMES = (
    "<price>|start|end|<time_limit>|<hours>|<not_hours>|<street>|<address>|<date>|<spaces>"
)
_USUAL_SHARE = 0.6
_FEWEST_APART = 0.05
_MOST_CODES = 6


def telling_columns(table: Table, columns: Iterable[str]) -> dict[str, str]:
    """Return what each column's values look like, of those that could bear on a plan."""
    looks = {
        "money": lambda text: has_money(text) or re.fullmatch(r"\d{1,3}[.,]\d[05]", text),
        "hours": plainly_has_hours,
        "days": is_days,
        "a class of bay": lambda text: len(text) < 40 and says("<paid>|<unpaid>", text),
    }
    found = {}
    for column in columns:
        numbers = pd.Series([*map(parse_number, table.sample(column))], dtype=float)
        if look := next((k for k, test in looks.items() if table.share(column, test) > 0.3), None):
            found[column] = look
        elif are_small(numbers) and like_counts(numbers) and not says("<other>|<label>", column):
            found[column] = "counts"
    return found


def ask_about_unknowns(reading: Reading, meters: pd.DataFrame, settings: Settings) -> None:
    is_kerbs = _lists_kerbs(reading, meters)
    unknown = [c for c in reading.unclaimed() if not _is_harmless(reading, c, is_kerbs=is_kerbs)]
    numbers = _ask_about_numbers(reading, unknown, settings)
    if "paid" in reading.overrides or reading.qualifier("status"):
        return
    groups = {c: groups_in(reading, c, reading.in_use) for c in unknown if c not in numbers}
    found = [(column, values) for column, values in groups.items() if values is not None]
    splits = dict(sorted(found, key=lambda split: not _hints_at_use(*split)))
    asked = _ask_about_gaps(reading, meters, list(splits), settings)
    # A column that sorts the rows as the known ones did would change nothing.
    is_judged = reading.in_use | meters["skip_reason"].isin((FREE, NOT_PAID_PARKING))
    for column in splits:
        values = groups_in(reading, column, is_judged)
        if values is not None and (paid := parts(values, reading.in_use)):
            asked += [column] * bool(values[reading.in_use].isin(paid).all())
    has_sign = "paid" in reading.roles or reading.claims["price"] or _is_named_paid(reading, meters)
    is_open = "paid" not in reading.roles and (is_kerbs or not has_sign)
    suspects = {
        column: values
        for column, values in splits.items()
        if column not in asked and _may_be_of_use(column, values, meters, any_split=is_open)
    }
    if is_kerbs and not (asked or has_sign):
        finding = f"Nothing in {reading.table.name} says which curbs or bays are paid."
        _ask_about_splits(reading, splits, finding)
    elif suspects and not reading.is_set_to("status", "none"):
        _ask_about_splits(reading, suspects, "")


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


def _ask_about_numbers(reading: Reading, unknown: list[str], settings: Settings) -> list[str]:
    """Ask whether numbers are the missing spaces or price, and return those that are no codes."""
    table, asked = reading.table, list[str]()
    numbers = {
        column: values
        for column in unknown
        if table.share(column, is_number) > 0.9
        and len(values := table.parsed(column, parse_number)[reading.in_use].dropna())
        >= reading.in_use.sum() / 4
        and are_small(values)
    }
    for role, what, fits in (("spaces", "count", like_counts), ("price", "price", like_prices)):
        is_settled = role in reading.roles or role in reading.overrides or settings.given(role)
        columns = [c for c, values in numbers.items() if c not in asked and fits(values)]
        if columns and not is_settled:
            own = numbers[columns[0]]
            gives = f"{own.sum():,.0f} spaces" if role == "spaces" else f"{own.median():g} an hour"
            reading.ask(
                "unknown numbers",
                f"No column gave a {what}, but the numbers in {listing(columns, 3)} could be one.",
                reading.in_use,
                Choice(option(role, columns[0]), f"gives {gives}"),
                Choice(option("ignore", ",".join(columns)), "leaves them unread"),
                weight=0.5,
            )
            asked += columns
    return [column for column in asked if numbers[column].nunique() > _MOST_CODES]


def _ask_about_gaps(
    reading: Reading, meters: pd.DataFrame, unknown: list[str], settings: Settings
) -> list[str]:
    """Ask whether rows with no price, or else no hours, are free. Return the columns that tell."""
    field = "price" if meters["price"][reading.in_use].notna().any() else "paid_hours"
    is_stated = meters[field].notna()
    is_gap = reading.in_use & ~is_stated
    for column in reading.roles.get("hours", ()) if field == "paid_hours" else ():
        is_gap &= reading.table.text(column).isna()  # Unread hours have a doubt of their own.
    if not is_gap.any() or not (reading.in_use & is_stated).any():
        return []
    telling = {
        column: paid
        for column in dict.fromkeys(unknown + reading.unclaimed())
        if is_gap.sum() >= SHARE_THAT_MATTERS * reading.in_use.sum()
        and (values := groups_in(reading, column, reading.in_use)) is not None
        and 0 < len(paid := parts(values, is_stated)) <= _MOST_CODES
    }
    needs_price = field == "price" and not (settings.given("price") or settings.fallback_price)
    if field == "price" and not (telling or needs_price):
        return []
    missing, in_use = int(is_gap.sum()), records(reading.in_use.sum())
    lack = "price, and were kept" if field == "price" else "paid hours, and count as always paid"
    finding: str = f"{missing:,} of {in_use} have no {lack}."
    hint, told_by = "", next(iter(telling), "")
    if told_by:
        counts = tallied(reading.table.text(told_by)[reading.in_use])
        hint = f" {listing(telling, 3)} may say which are paid: {counts}."
    if needs_price:
        finding = Note(Kind.PRICES_MISSING, missing=missing, records=in_use, answers=hint)
    source = reading.roles.get("price" if field == "price" else "hours", [])[:1]
    choices = [reading.keeping("paid", told_by, telling[told_by])] if told_by else []
    choices = choices or [Choice(option("paid", f"{column}:*"), is_stated) for column in source]
    choices.append(Choice(ALL_PAID, reading.in_use))
    choices += [Choice("--fallback-price X", f"prices {THESE} at X")] * needs_price
    reading.ask("missing terms", finding if needs_price else finding + hint, is_gap, *choices)
    return list(telling)


def _hints_at_use(column: str, values: pd.Series) -> bool:
    return says("<category>", column) or any(says("<unpaid>", text) for text in values.unique())


def _may_be_of_use(
    column: str, values: pd.Series, meters: pd.DataFrame, *, any_split: bool
) -> bool:
    """Return whether a split could be one of paid and unpaid, or of working and removed."""
    values = values if any_split else values[values != BLANK]
    shares = values.value_counts(normalize=True)
    numbers = shares.index.drop(BLANK, errors="ignore").map(parse_number)
    is_measure = numbers.notna().all() and (len(shares) > 4 or any(n % 1 for n in numbers))
    apart = len(values) * (1 - shares.max())
    if is_measure or apart < _FEWEST_APART * meters["skip_reason"].isna().sum():
        return False
    is_like_status = len(shares) <= 3 or (len(shares) <= 6 and shares.iloc[0] >= _USUAL_SHARE)
    known = (meters["price"], meters["time_limit"], meters["spaces"] > 1)
    return _hints_at_use(column, values) or (
        (any_split or is_like_status)
        and not any(follows(values, terms) for terms in known)
        and not are_districts(values, local_metres(centres(meters["geometry"].to_numpy())))
    )


def _ask_about_splits(reading: Reading, splits: dict[str, pd.Series], finding: str) -> None:
    """Ask once, of the likeliest column, whether only some of the rows are paid parking."""
    choices, rows = [Choice(ALL_PAID, reading.in_use)], reading.in_use
    for column, values in list(splits.items())[:1]:
        common = list(values.value_counts().index)
        paid = [text for text in common if says("<paid>", text)] or common[:1]
        choices.insert(0, reading.keeping("paid", column, paid))
        rows = rows if finding or len(splits) > 1 else rows & ~choices[0].outcome
        others = f", as may {listing(list(splits)[1:], 4)}" if len(splits) > 1 else ""
        finding += (
            f' "{column}" may say which are paid parking in service{others}: {tallied(values)}.'
        )
    reading.ask("unknown split", finding.strip(), rows, *choices)
