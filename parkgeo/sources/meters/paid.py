"""Which records are paid parking, in a file that may list every kerb."""

import re

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.sources.meters.reading import (
    ALL_PAID,
    Choice,
    Reading,
    groups_in,
    option,
    records,
    tallied,
)
from parkgeo.sources.meters.status import FREE
from parkgeo.sources.tables.columns import is_named, says, squeezed, words
from parkgeo.sources.values import parse_number, yes_or_no
from parkgeo.sources.vocabulary import expand

NOT_PAID_PARKING = "not paid parking"

_FLAG_NAMES = "(is)?<paid_flag>(flag|yn|ind)?"
# "Pay Station" beside "Single / Disability" is no list of paid and other kerbs.
_NOT_CATEGORIES = "<not_status>|meter|^pay(?!ment)"


def read_paid(reading: Reading, has_price: pd.Series) -> pd.Series:
    """Why each record is to be skipped; missing for those that are paid, or may be."""
    if "paid" in reading.overrides:
        return _by_choice(reading)
    if reading.is_set_to("status", "none") or reading.qualifier("status"):
        return reading.missing("str")
    flags, categories = _flags(reading), _categories(reading)
    verdict, reasons = reading.missing(), reading.missing("str")
    for column, is_paid in (flags | categories).items():
        is_skipped = verdict.isna() & (is_paid == 0)
        reasons = reasons.mask(is_skipped, FREE if column in flags else NOT_PAID_PARKING)
        verdict = verdict.fillna(is_paid)
        reading.note_skips("paid", reading.use("paid", column), is_skipped, "not paid")
    has_terms = has_price.copy()
    for column in reading.claims["time_limit"] + reading.claims["hours"]:
        has_terms |= reading.table.text(column).notna()
    marks = next(iter(flags | categories), None)
    if marks and (verdict == 1).any() and has_terms[verdict == 1].all():
        # Where every paid row has its terms, a blank with none is no sign of payment either.
        stated = has_price if flags and has_price[verdict == 1].all() else has_terms
        is_silent = verdict.isna() & ~stated & reading.table.text(marks).isna()
        reading.note_skips("paid", marks, is_silent, "not paid")
        reasons, verdict = reasons.mask(is_silent, NOT_PAID_PARKING), verdict.mask(is_silent, 0)
    if first := next(iter(categories | flags), None):
        _ask_about_the_rest(reading, first, verdict, has_price)
    return reasons


def _by_choice(reading: Reading) -> pd.Series:
    reasons = reading.missing("str")
    if reading.is_set_to("paid", "all") or not (column := reading.first("paid")):
        return reasons
    if reading.qualifier("paid"):
        return reasons.mask(~reading.holds_chosen("paid", column), NOT_PAID_PARKING)
    flags = reading.table.parsed(column, yes_or_no)
    is_paid = flags.fillna(reading.table.parsed(column, _is_paid))
    if is_paid.isna().all():
        raise InputError(
            f'The values of "{column}" have no known meaning: {tallied(reading.table.text(column))}'
            f". List the paid ones, as in {option('paid', column + ':A,B')}."
        )
    _ask_about_the_rest(reading, column, is_paid, is_paid == 1)
    return reasons.mask(is_paid == 0, NOT_PAID_PARKING)


def _flags(reading: Reading) -> dict[str, pd.Series]:
    table = reading.table

    def is_flag(column: str) -> bool:
        is_amount = squeezed(column) == "fee" and table.share(column, parse_number) > 0
        return not is_amount and table.share(column, lambda t: yes_or_no(t) is not None) > 0.9

    named = (column for column in reading.unclaimed() if is_named(column, _FLAG_NAMES))
    return {column: table.parsed(column, yes_or_no) for column in named if is_flag(column)}


def _categories(reading: Reading) -> dict[str, pd.Series]:
    """Columns that name paid parking, alone or among the other uses of a kerb."""
    found, everything = {}, pd.Series(True, index=reading.table.cells.index)
    for column in reading.unclaimed():
        is_of_uses = says("<category>", column) or is_named(column, "<category>")
        is_category = is_of_uses or is_named(column, ".*type|<paid_flag>")
        if is_named(column, f".*({_NOT_CATEGORIES}).*") and not is_of_uses:
            continue
        if reading.table.share(column, _is_paid) == 0:
            continue
        is_paid = reading.table.parsed(column, _is_paid)
        is_mostly_known = is_paid.count() > reading.table.filled(column) / 2
        if is_paid.min() == 1:
            is_telling = is_of_uses or (is_category and is_paid.notna().all())
        else:
            is_few = groups_in(reading, column, everything) is not None
            # A few remarks that mention a meter are no list of uses.
            is_filled = reading.table.filled(column) > len(everything) / 4
            is_telling = is_category or (is_mostly_known and is_few and is_filled)
        if is_telling:
            found[column] = is_paid
    return found


def _is_paid(text: str) -> bool | None:
    """Paid wins in "paid-for / permit holders", since anyone else must pay there."""
    plain = re.sub(expand(r"\b<not> ?<paid>\b"), "unpaid", words(text))
    if says("<paid>", plain):
        return True
    return False if says("<unpaid>", plain) else None


def _ask_about_the_rest(
    reading: Reading, column: str, verdict: pd.Series, has_price: pd.Series
) -> None:
    is_open = verdict.isna() & ~has_price & reading.in_use
    if is_open.any():
        texts = reading.table.text(column)
        paid = list(texts[(verdict == 1) | (verdict.isna() & has_price)].dropna().unique())
        finding = (
            f'{records(is_open.sum())} may not be paid parking, and were kept: "{column}" is '
            f"{tallied(texts[is_open])}, which has no known meaning."
        )
        only_paid = reading.keeping("paid", column, paid or list(texts.dropna()[:1]))
        reading.ask("unknown use", finding, is_open, only_paid, Choice(ALL_PAID, reading.in_use))
