"""Zones of the Curb Data Specification, with the policies that they name."""

import json
import math
import time
from collections.abc import Iterator
from typing import Any

import pandas as pd

from parkgeo.errors import refused_on
from parkgeo.settings import Settings
from parkgeo.sources.currency import smallest_units
from parkgeo.sources.doubts import Answer
from parkgeo.sources.meters import regulations as feeds
from parkgeo.sources.meters.reading import EVERY, THESE, Reading, records
from parkgeo.sources.meters.regulations import Json, Regulation, is_any_car
from parkgeo.sources.meters.status import by_dates
from parkgeo.sources.meters.times import Periods
from parkgeo.sources.tables import Table, read_table
from parkgeo.sources.values import parse_number

_POLICY_IDS = "curb_policy_ids"
_UNIT_HOURS = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1, "day": 24, "week": 168}
_COUNTED_WHOLE = ("ALL", "COP", "HUF", "IDR")
"""Currencies whose hundredths exist only on paper."""


def is_cds(table: Table) -> bool:
    return {"curb_zone_id", _POLICY_IDS} <= set(table.columns)


def read_cds(reading: Reading, settings: Settings) -> dict[str, pd.Series]:
    table = reading.table
    others = [read_table(path, "--join", prefer=("policies",)) for path in settings.join]
    code = next(
        (str(t.header["currency"]) for t in (table, *others) if t.header.get("currency")), ""
    )
    fault = f"The policies of {table.name} do not follow the Curb Data Specification. Each needs"
    with refused_on(feeds.FAULTS, f"{fault} a curb_policy_id and rules, as do any in --join."):
        policies = {
            str(policy["curb_policy_id"]): list(_regulations(policy, smallest_units(code or "USD")))
            for policy in (*table.header.get("policies", ()), *_records(others))
        }
        named = [_ids(text) for text in table.text(_POLICY_IDS).fillna("[]")]
    terms = {
        ids: feeds.terms_of([rule for name in ids for rule in policies[name]], settings)
        for ids in set(named)
        if policies.keys() >= set(ids)
    }
    fields = feeds.feed_fields(reading, [terms.get(ids, {}) for ids in named], _POLICY_IDS, code)
    fields["skip_reason"] = by_dates(reading, fields.get("skip_reason", reading.missing("str")))
    fields["record_id"] = table.text(reading.use("id", "curb_zone_id"))
    if "street_name" in table.columns:
        fields["street"] = table.text(reading.use("street", "street_name"))
    if "num_spaces" in table.columns:
        fields["spaces"] = table.parsed(reading.use("spaces", "num_spaces"), parse_number)
    is_open = pd.Series([ids not in terms for ids in named])
    if is_open.any() and not reading.is_set_to("paid", "all"):
        reading.ask(
            f"The policies of {records(is_open.sum())} are not in {table.name}, so those zones "
            "were assumed to be paid parking.",
            is_open,
            Answer("--join FILE", f"reads the policies of {THESE}"),
            reading.keeping_all(),
        )
    if code.upper() in _COUNTED_WHOLE and "price" in fields and not settings.given("price"):
        usual = fields["price"].median()
        reading.ask(
            f"Rates were read as hundredths of a {code}, as ISO 4217 has it, which makes an hour "
            f"{usual:g}. Some feeds count whole {code}.",
            reading.in_use,
            Answer(f"--price {100 * usual:g}", f"gives that to {EVERY}"),
        )
    return fields


def _records(tables: list[Table]) -> Iterator[Json]:
    """Policies from a file of their own, whose nested values were read as JSON text."""
    for table in tables:
        for row in table.cells.to_dict("records"):
            nested = {k: json.loads(v) for k, v in row.items() if str(v).startswith("[")}
            yield {k: v for k, v in row.items() if pd.notna(v)} | nested


def _ids(text: str) -> tuple[str, ...]:
    return tuple(map(str, json.loads(text) if text.startswith("[") else text.split(",")))


def _regulations(policy: Json, cents: int) -> Iterator[Regulation]:
    for rule in policy["rules"] or ():
        rates = rule.get("rate") or policy.get("rates") or []
        excepted = rule.get("user_classes_except") or ()
        is_for_cars = is_any_car(rule.get("user_classes")) and not (
            any(is_any_car([name]) for name in excepted)
            or set(rule.get("purposes") or ()) - {"parking"}
        )
        is_ban = rule["activity"].lower().startswith("no")
        if is_ban and not (is_for_cars or "car" in (rule.get("user_classes") or ())):
            continue
        price = _first_hour(rates)
        stay = rule.get("max_stay")
        unit = _UNIT_HOURS.get(rule.get("max_stay_unit") or "minute")
        yield Regulation(
            is_parking=rule["activity"].lower() == "parking",
            is_paid=any(float(rate["rate"]) > 0 for rate in rates),
            is_for_any_car=is_for_cars,
            periods=_periods(policy.get("time_spans") or [], is_paid=bool(rates)),
            price=price and round(price / cents, 10),
            time_limit=float(stay) * unit if stay and unit else None,
            priority=float(policy.get("priority") or 0),
        )


def _periods(spans: list[Json], *, is_paid: bool) -> Periods:
    """Return the times of an ordinary week. A span marked "except" is taken out of the others."""

    def times_of(chosen: list[Json]) -> Periods:
        return [
            found
            for when in chosen
            if _is_ordinary(when, is_paid=is_paid)
            for found in feeds.period(
                when.get("days_of_week"),
                when.get("time_of_day_start") or "00:00",
                when.get("time_of_day_end") or "24:00",
            )
        ]

    plain = [when for when in spans if not when.get("designated_period_except")]
    excepted = [when for when in spans if when not in plain]
    # Before version 1.1, such a span gave the usual times, less only its holidays.
    usual: list[Json] = [
        when | {"designated_period": None} for when in excepted if when.get("designated_period")
    ]
    return feeds.without(times_of(plain or usual or [Json()]), times_of(excepted))


def _is_ordinary(when: Json, *, is_paid: bool) -> bool:
    """Return whether a span holds in most weeks. Payment counts however short its season."""
    now = time.time() * 1000
    is_current = (when.get("start_date") or 0) <= now < (when.get("end_date") or math.inf)
    is_rare = 0 < len(when.get("weeks_of_month") or ()) < 3 or when.get("days_of_month")
    is_seasonal = 0 < len(when.get("months") or ()) <= 6 and not is_paid
    return is_current and not (when.get("designated_period") or is_rare or is_seasonal)


def _first_hour(rates: list[Any]) -> float | None:
    steps = [
        (
            (rate.get("start_duration") or 0) * unit,
            (rate.get("end_duration") or math.inf) * unit,
            float(rate["rate"]) / unit,
        )
        for rate in rates
        if (unit := _UNIT_HOURS.get(rate["rate_unit"], math.inf)) <= 1
    ]
    return feeds.first_hour(steps)
