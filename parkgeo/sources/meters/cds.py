"""Zones of the Curb Data Specification, with the policies that they name."""

import json
import math
import time
from collections.abc import Iterator
from typing import Any

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.sources.currency import as_printed, smallest_units
from parkgeo.sources.meters.paid import ALL_PAID
from parkgeo.sources.meters.reading import Reading, records
from parkgeo.sources.meters.regulations import Json, Regulation, is_any_car, period, terms_of
from parkgeo.sources.meters.status import PLANNED, REMOVED
from parkgeo.sources.tables import Table, read_table
from parkgeo.sources.values import parse_number

_POLICY_IDS = "curb_policy_ids"
_UNIT_HOURS = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1, "day": 24, "week": 168}
_FAULTS = (AttributeError, LookupError, TypeError, ValueError)


def is_cds(table: Table) -> bool:
    return {"curb_zone_id", _POLICY_IDS} <= set(table.columns)


def read_cds(reading: Reading, settings: Settings) -> dict[str, pd.Series]:
    table = reading.table
    others = [read_table(path, "--join", prefer=("policies",)) for path in settings.join]
    code = next(
        (str(t.header["currency"]) for t in (table, *others) if t.header.get("currency")), ""
    )
    try:
        policies = {
            str(policy["curb_policy_id"]): list(_regulations(policy, smallest_units(code or "USD")))
            for policy in (*table.header.get("policies", ()), *_records(others))
        }
        named = [_ids(text) for text in table.text(_POLICY_IDS).fillna("[]")]
    except _FAULTS:
        raise InputError(
            f"The policies of {table.name} do not follow the Curb Data Specification. Each needs "
            "a curb_policy_id and rules; check the file, and any given with --join."
        ) from None
    terms = {
        ids: terms_of([rule for name in ids for rule in policies[name]], settings)
        for ids in set(named)
        if policies.keys() >= set(ids)
    }
    frame = pd.DataFrame([terms.get(ids, {}) for ids in named], index=table.cells.index)
    frame["skip_reason"] = _by_dates(reading).fillna(
        frame.get("skip_reason", reading.missing("str"))
    )
    frame["record_id"] = table.text(reading.use("id", "curb_zone_id"))
    if "street_name" in table.columns:
        frame["street"] = table.text(reading.use("street", "street_name"))
    if "num_spaces" in table.columns:
        frame["spaces"] = table.parsed(reading.use("spaces", "num_spaces"), parse_number)
    if code:
        frame["currency"] = as_printed(code)
    for role in ("paid", "price", "time_limit", "hours") if policies else ():
        reading.use(role, _POLICY_IDS)
    is_open = pd.Series([ids not in terms for ids in named])
    if is_open.any() and not reading.is_set_to("paid", "all"):
        reading.ask(
            f"The policies of {records(is_open.sum())} are not in {table.name}, so those zones "
            "were assumed to be paid parking. Give the feed's policies with --join FILE, or, "
            f"if all are paid, add {ALL_PAID}.",
            is_open,
        )
    return {name: frame[name] for name in frame}


def _records(tables: list[Table]) -> Iterator[Json]:
    """Policies from a file of their own, whose nested values were read as JSON text."""
    for table in tables:
        for row in table.cells.to_dict("records"):
            nested = {k: json.loads(v) for k, v in row.items() if str(v).startswith("[")}
            yield {k: v for k, v in row.items() if pd.notna(v)} | nested


def _ids(text: str) -> tuple[str, ...]:
    return tuple(map(str, json.loads(text) if text.startswith("[") else text.split(",")))


def _by_dates(reading: Reading) -> pd.Series:
    reasons, now = reading.missing("str"), time.time() * 1000
    if "start_date" in reading.table.columns:
        reasons = reasons.mask(reading.table.parsed("start_date", parse_number) > now, PLANNED)
    if "end_date" in reading.table.columns:
        ends = reading.table.parsed("end_date", parse_number)
        reasons = reasons.mask(ends.between(1, now), REMOVED)
    return reasons


def _regulations(policy: Json, cents: int) -> Iterator[Regulation]:
    periods = [
        found
        for when in policy.get("time_spans") or [{}]
        if _is_ordinary(when)
        for found in period(
            when.get("days_of_week"),
            when.get("time_of_day_start") or "00:00",
            when.get("time_of_day_end") or "24:00",
        )
    ]
    for rule in policy["rules"]:
        rates = rule.get("rate") or []
        price = _first_hour(rates)
        stay = rule.get("max_stay")
        unit = _UNIT_HOURS.get(rule.get("max_stay_unit") or "minute")
        yield Regulation(
            is_parking=rule["activity"].lower() == "parking",
            is_paid=any(float(rate["rate"]) > 0 for rate in rates),
            is_for_any_car=is_any_car(rule.get("user_classes")),
            periods=periods,
            price=price and round(price / cents, 10),
            time_limit=float(stay) * unit if stay and unit else None,
            priority=float(policy.get("priority") or 0),
        )


def _is_ordinary(when: Json) -> bool:
    is_special = when.get("designated_period") and not when.get("designated_period_except")
    is_current = (
        (when.get("start_date") or 0) <= time.time() * 1000 < (when.get("end_date") or math.inf)
    )
    return is_current and not is_special and not when.get("days_of_month")


def _first_hour(rates: list[Any]) -> float | None:
    """The mean rate over the first hour, or where that is free, the first rate that is not."""
    steps = [
        (
            (rate.get("start_duration") or 0) * unit,
            (rate.get("end_duration") or math.inf) * unit,
            float(rate["rate"]) / unit,
        )
        for rate in rates
        if (unit := _UNIT_HOURS.get(rate["rate_unit"], math.inf)) <= 1
    ]
    hours = [max(min(end, 1) - start, 0) for start, end, _ in steps]
    cost = sum(length * hourly for length, (*_, hourly) in zip(hours, steps, strict=True))
    return cost / sum(hours) if cost else next((s[2] for s in sorted(steps) if s[2]), None)
