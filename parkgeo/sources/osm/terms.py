"""The terms of parking at one spot: whether and when it is paid, its price and its time limit."""

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from parkgeo.sources.currency import currency_in
from parkgeo.sources.hours import CALENDAR_SHAPE, read_calendar, write_calendar
from parkgeo.sources.osm.conditional import split_condition, split_conditional
from parkgeo.sources.osm.tags import CAR_CLASSES, Tags, values
from parkgeo.sources.values import parse_duration, parse_price
from parkgeo.units import Bools

_FREE = ("no", "free", "donation", "none", "unknown")
_PUBLIC = {"yes", "public", "permissive", "destination", "designated", "unknown"}
_BANS = ("no_parking", "no_standing", "no_stopping", "loading_only", "charging_only")
_CLOSED_TO = {
    "private": "private parking",
    "customers": "parking for customers only",
    "permit": "parking for permit holders only",
    "residents": "parking for residents only",
}

Rules = tuple[tuple[bool, str], ...]
"""Whether payment is due, and when. Later rules win."""


@dataclass(frozen=True)
class Terms:
    paid_hours: str | None
    """Missing where the tags give no hours, or none that can be read."""
    price: float | None
    time_limit: float | None
    skip_reason: str | None
    unread_hours: str | None
    currency: str | None
    has_assumed_hours: bool


def read_terms(tags: Tags) -> Terms | None:
    """The terms that unprefixed tags give, or None unless they say that parking is paid."""
    always, rules = _fee_rules(tags)
    if not (always or any(paid for paid, _ in rules)):
        return None
    hours, unread = _paid_hours(always, rules + _bans(tags))
    reason = _closed_to_the_public(tags) or ("never paid in a normal week" * (hours == "off"))
    price, currency = _price(tags)
    # A ban says when nothing is paid, but not that all the rest is.
    is_assumed = hours is not None and not rules
    return Terms(hours, price, _time_limit(tags), reason or None, unread, currency, is_assumed)


def is_free(tags: Tags) -> bool:
    """Whether the tags say so. With no fee tag, it is unknown."""
    return tags.get("fee") == "no" and read_terms(tags) is None


def _fee_rules(tags: Tags) -> tuple[bool, Rules]:
    fee = tags.get("fee", "").strip()
    conditional = split_conditional(tags.get("fee:conditional", "")) + split_conditional(fee)
    rules = tuple((value.lower() not in _FREE, when) for value, when in conditional)
    if fee.lower() in _FREE or "@" in fee:
        return "@" in fee and not any(paid for paid, _ in rules), rules
    if not fee:  # "no @ (Su)" alone implies a fee at other times, and so does a charge.
        charged = bool(re.search("[1-9]", tags.get("charge", "")))
        rules = rules or _charged_hours(tags, charged)
        return (not any(paid for paid, _ in rules) if rules else charged), rules
    if hours := tags.get("fee:times") or (fee if _looks_like_hours(fee) else None):
        return False, ((True, hours), *rules)
    # Mappers write fee=yes with "yes @ (hours)" to mean those hours only.
    return not rules or not all(paid for paid, _ in rules), rules


def _charged_hours(tags: Tags, charged_anyway: bool) -> Rules:
    charges = [] if charged_anyway else split_conditional(tags.get("charge:conditional", ""))
    return tuple((True, when) for charge, when in charges if re.search("[1-9]", charge))


def _looks_like_hours(text: str) -> bool:
    return bool(re.search(r"\d:\d\d|24/7|\b(Mo|Tu|We|Th|Fr|Sa|Su)\b", text))


def _bans(tags: Tags) -> Rules:
    restrictions = split_conditional(tags.get("restriction:conditional", ""))
    access = split_conditional(tags.get("access:conditional", ""))
    return (
        *((False, when) for value, when in restrictions if value in _BANS),
        *((False, when) for value, when in access if value not in _PUBLIC),
    )


@lru_cache(maxsize=4096)
def _paid_hours(always: bool, rules: Rules) -> tuple[str | None, str | None]:
    """The paid hours, or else any condition that could not be read."""
    calendar = np.full(CALENDAR_SHAPE, always)
    timed = False
    for paid, condition in rules:
        parts = split_condition(condition)
        calendars = [read_calendar(part) for part in parts]
        others = [part for part, c in zip(parts, calendars, strict=True) if c is None]
        if any(map(_looks_like_hours, others)):
            return None, condition
        # An exemption for short stays or residents leaves everyone else to be checked.
        if others and not paid:
            continue
        applies: Bools = np.ones(CALENDAR_SHAPE, dtype=bool)
        for known in (c for c in calendars if c is not None):
            applies, timed = applies & known, True
        calendar[applies] = paid
    return (write_calendar(calendar) if timed else None), None


def _closed_to_the_public(tags: Tags) -> str | None:
    def lifted(key: str, by: set[str]) -> bool:
        return any(v in by for v, _ in split_conditional(tags.get(f"{key}:conditional", "")))

    key = next((k for k in (*CAR_CLASSES, "access") if k in tags), "")
    access = values(tags, key)
    if access and not access & _PUBLIC and not lifted(key, _PUBLIC):
        return _CLOSED_TO.get(min(access), "parking reserved for particular vehicles or users")
    if tags.get("restriction") in _BANS and not lifted("restriction", {"none"}):
        return "no ordinary parking is allowed here"
    return None


def _price(tags: Tags) -> tuple[float | None, str | None]:
    """The highest hourly charge, since that needs the most patrols, and its currency."""
    prices = {text: parse_price(text) or 0 for text in _in_any_condition(tags, "charge")}
    text = max(prices, key=prices.__getitem__)
    return (prices[text], currency_in(text)) if prices[text] else (None, None)


def _time_limit(tags: Tags) -> float | None:
    """The shortest limit, which is the one for the busy hours."""
    limits = (parse_duration(text) for text in _in_any_condition(tags, "maxstay"))
    return min((limit for limit in limits if limit), default=None)


def _in_any_condition(tags: Tags, key: str) -> list[str]:
    plain = tags.get(key, "")
    rules = split_conditional(plain) + split_conditional(tags.get(f"{key}:conditional", ""))
    return [plain.partition("@")[0], *(value for value, _ in rules)]
