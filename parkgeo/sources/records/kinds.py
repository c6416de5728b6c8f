"""Tell a log's kind from the roles that its columns play."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast, get_args

from parkgeo.errors import InputError
from parkgeo.sources.records import moments
from parkgeo.sources.records.observed import Kind
from parkgeo.sources.records.roles import find_roles, is_dated, parse_flag
from parkgeo.sources.tables import Table, columns_named
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import fold

_PAYING = "pay|paid|transa|purchas|amount|revenue|coin|charge|expir"
_TICKETING = "ticket|citation|fine|penalty|pcn|summons|infraction|offen[cs]e|violation|issue"
_NEEDS = {
    "stays": ("end", "duration", "event"),
    "overstays": ("end", "duration", "overstay"),
    "transactions": ("end", "duration", "amount"),
    "citations": ("start",),
    "counts": ("cars", "share", "paid", "unpaid"),
}
_USES = {
    "stays": "end_date end duration event present flag limit violation_start overstay status",
    "overstays": "end_date end duration limit violation_start overstay",
    "transactions": "end_date end duration amount status meter_type vehicle",
    "citations": "offence offence_code status fine badge ticket",
    "counts": "cars share paid unpaid spaces",
}


class NotALogError(InputError):
    """A table that holds something else, such as the meters."""


@dataclass(frozen=True)
class Layout:
    kind: Kind
    columns: Mapping[str, str]
    """By role."""


def recognise(table: Table, given: Mapping[str, str], name: str) -> Layout:
    """`given` is `--record-column`, and `name` is the file's own."""
    found = find_roles(table, given)
    kind = given.get("kind", "").lower() or _kind(table, found, fold(name))
    if kind and kind not in get_args(Kind):
        raise InputError(f"--record-column kind takes one of {', '.join(get_args(Kind))}.")
    if not kind or not _is_timed(table, found) or not found.keys() & _NEEDS[kind]:
        raise NotALogError(_what_is_missing(table, found, kind))
    used = ("id", "x", "y", "address", "date", "start", *_USES[kind].split())
    return Layout(cast(Kind, kind), {role: found[role] for role in used if role in found})


def _is_timed(table: Table, found: Mapping[str, str]) -> bool:
    return "start" in found and ("date" in found or table.share(found["start"], is_dated) > 0.6)


def _kind(table: Table, found: Mapping[str, str], name: str) -> str | None:
    def mentions(pattern: str) -> bool:
        return bool(columns_named(table, f".*({pattern}).*"))

    lasts = found.keys() & {"end", "duration", "overstay"}
    # An inventory has hours of operation, which are few, where a log has times, which are many.
    starts = table.sample(found["start"]) if "start" in found else []
    if "offence" in found and "flag" not in found and mentions("ticket|citation|fine|penalty"):
        lasts = set()
    elif found.keys() & _NEEDS["counts"] and not lasts:
        return "counts"
    if len(set(starts)) < min(len(starts) / 3, 12) and not any(map(is_dated, starts)):
        return None
    if not lasts:
        if "event" in found or (mentions("arriv") and "offence" not in found):
            return "stays"
        is_sale = "amount" in found and "offence" not in found and mentions("transa|purchas")
        if not is_sale and (mentions(_TICKETING) or re.search(_TICKETING, name)):
            return "citations"
        return "transactions" if "amount" in found else None
    is_sensed = mentions("arriv|depart") or found.keys() & {"flag", "overstay", "violation_start"}
    if not is_sensed and ("amount" in found or mentions(_PAYING) or re.search(_PAYING, name)):
        return "transactions"
    if "flag" in found:
        is_all = table.share(found["flag"], parse_flag) == 1
        is_all &= bool(table.text(found["flag"]).notna().all())
    elif marks := [found[role] for role in ("overstay", "violation_start") if role in found]:
        is_all = (table.text(marks[0]).fillna("0").str.strip("0:.") != "").mean() > 0.9
    else:
        is_all = bool(re.search("overstay|violation", name))
    return "overstays" if is_all else "stays"


def _what_is_missing(table: Table, found: Mapping[str, str], kind: str | None) -> str:
    if not _is_timed(table, found):
        lack, cure = "no date with a time of day", "start=NAME, and date=NAME if it is apart"
    elif kind:
        lack, cure = f"no {' or '.join(_NEEDS[kind])} for its {kind}", f"{_NEEDS[kind][0]}=NAME"
    else:
        lack, cure = "no sign of what it records", f"kind={'|'.join(get_args(Kind))}"
    # With no header, the first row stands in for one, and could hold a plate.
    is_headless = any(is_dated(name) or moments.has_clock(name) for name in table.columns)
    names = "Its first row must name the columns."
    names = names if is_headless else f"Its columns are {listing(table.columns, 30)}."
    return (
        f"{table.name} is not read as records: it has {lack}. {names} Add --record-column {cure}."
    )
