"""Tell from a table's names and values which column plays which role, and so its kind of log."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import cast, get_args

from parkgeo.errors import InputError
from parkgeo.sources.records import moments
from parkgeo.sources.records.observed import Kind
from parkgeo.sources.tables import Table, columns_named, find_column
from parkgeo.sources.tables.columns import squeezed
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import fold, parse_number

PRIVATE = (
    "plate|licen[sc]e|^vin|vrm|^vrn|^tag|regist|rego|kennz|officer|badge|warden|agent|issuer"
    "|issuedby|owner|driver|customer|user|phone(n|$)|email|cardn|(first|last|full|sur)name"
)
"""Columns about people. Their values are never shown, and never used to join."""
_HOUSEKEEPING = "edit|updat|modif|install|retire|remov|activ|effective|due|hearing|load|marked"
_END = "depart|(?<!week)(?<!cal)end(?!or|ar)|expir|exit|until|thr(u|ough)|stop|left|paidto|out$"
_END += "|^to(date|time)*$|(time|valid)to$"
_WHEN = "date|time|hour|day|stamp|when|arriv|start|issued|datum|zeit|fecha|hora|heure|" + _END
_LENGTH = "dur|minutes|mins|seconds|length|dwell|(stay|parking|parked|paid)time|purchased|bought"
_PAYING = "pay|paid|transa|purchas|amount|revenue|coin|charge|expir"
_TICKETING = "ticket|citation|fine|penalty|pcn|summons|infraction|offen[cs]e|violation|issue"
_YES = r"t(rue)?|y(es)?|x|ja|oui|si|wahr|vrai|(in )?violation|overstay(ed)?"
_NO = r"f(alse)?|no?|nein|non|falsch|faux|ok|none|compliant"
_ARRIVING = r"park_?start|arriv\w*|occupied|present|enter(ed)?|entry|in"
_LEAVING = r"park_?end|depart\w*|unoccupied|vacant|free|empty|exit(ed)?|out"


def parse_flag(text: str) -> bool | None:
    if (number := parse_number(text)) is not None:
        return bool(number) if number in (-1, 0, 1) else None
    text = fold(text)
    return True if re.fullmatch(_YES, text) else False if re.fullmatch(_NO, text) else None


def parse_change(text: str) -> bool | None:
    """Whether a sensor's event is an arrival or a departure."""
    text = fold(text)
    return (
        True if re.fullmatch(_ARRIVING, text) else False if re.fullmatch(_LEAVING, text) else None
    )


def parse_amount(text: str) -> float | None:
    """A number, whatever sign of money or percent stands by it. "(2.00)" is negative."""
    return parse_number(re.sub(r"[$€£¥%)]|\b[A-Za-z]{2,3}\b", "", text).replace("(", "-").strip())


def _is_number(text: str) -> bool:
    return parse_amount(text) is not None


def _is_length(text: str) -> bool:
    return parse_number(text) is not None or moments.parse_length(text) is not None


def _is_dated(text: str) -> bool:
    return moments.has_date(text) or moments.is_serial(text)


def _is_moment(text: str) -> bool:
    return moments.has_clock(text) or _is_dated(text) or bool(re.fullmatch(r"[\d.,]{1,20}", text))


def _is_anything(_: str) -> bool:
    return True


_ROLES: dict[str, tuple[Callable[[str], bool], str, tuple[str, ...]]] = {
    # role: (what its values are, what its name lacks, its names with the likeliest first)
    "flag": (
        lambda text: parse_flag(text) is not None,
        "cars|vehicles|code|time|min|count|num",
        (".*(violation|overstay|overtime|overlimit).*",),
    ),
    "event": (
        lambda text: parse_change(text) is not None,
        "$^",
        ("event(type)?|.*(status|state)(description)?",),
    ),
    "limit": (_is_length, "$^", (".*limit.*|max(imum)?(stay|time|dur|min).*|sign|restriction.*",)),
    "overstay": (
        _is_length,
        "start|begin",
        (f"(vio|overst|overtime|excess).*({_LENGTH}).*|overstay(time)?|minutesover.*",),
    ),
    "duration": (
        _is_length,
        "start|end(?!ur)|max|date|during",
        (".*(purchased|bought|paiddur).*", f"(?!total).*({_LENGTH}).*|stay|hours", "total.*time"),
    ),
    "unpaid": (_is_number, "$^", ("(cars|vehicles)?(inviolation|unpaid|expired)(cars|count)?",)),
    "share": (_is_number, "time|date", (".*(occupancy|utili[sz]ation).*|(pct|percent)occ.*",)),
    "cars": (
        _is_number,
        "$^",
        (
            "(total|num|no|number)?(of)?(parked|occupied)?(cars|vehicles?)(parked|count(ed)?)?",
            "occupied(spaces|count)?|spacesoccupied|parked|count",
        ),
    ),
    "paid": (_is_number, "$^", ("(cars|vehicles)paid|paid(cars|vehicles|spaces|sessions)",)),
    "spaces": (_is_number, "$^", ("(parking|total|num)?(spaces|spacecount|capacity|supply)",)),
    "amount": (
        _is_number,
        "fine|penalty",
        (".*(amount|amt).*|total(paid|cost)?|(parking)?(revenue|paid|fee|cost|charge|payment)",),
    ),
    "offence": (
        _is_anything,
        f"{_WHEN}|location|address|street|status|count|precinct|(id|no|number)$",
        (
            "(vio|offen|infra|contrav|charge).*(desc|text|name|type).*",
            "violation|offen[cs]e|infraction|contravention|description|reason",
            "(vio|offen|infra|contrav).*",
        ),
    ),
    "offence_code": (_is_anything, _WHEN, ("(vio|offen|infra|contrav).*(code|id|no|number)",)),
    "status": (
        _is_anything,
        "$^",
        (".*(status|result|outcome|disposition)|sessiontype|void(ed)?",),
    ),
    "meter_type": (_is_anything, "$^", ("(meter|device|machine)type",)),
    "address": (
        lambda text: bool(re.match(r"\d+\S* +.*[^\W\d]{2}|\D{4,} \d+\w?$", text)),
        f"{PRIVATE}|date|time",
        (".*(address|location|blockface).*|block|street.*|place",),
    ),
}
_TIME_ROLES = ("date", "start", "end_date", "end", "violation_start")
ROLES = ("kind", "id", "meter_id", "x", "y", "vehicle", *_TIME_ROLES, *_ROLES)
_NEEDS = {
    "stays": ("end", "duration", "event"),
    "overstays": ("end", "duration", "overstay"),
    "transactions": ("end", "duration", "amount"),
    "citations": ("start",),
    "counts": ("cars", "share", "paid", "unpaid"),
}
_USES = {
    "stays": "end_date end duration event flag limit violation_start overstay status",
    "overstays": "end_date end duration limit violation_start overstay",
    "transactions": "end_date end duration amount status meter_type vehicle",
    "citations": "offence offence_code status",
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
    """`given` corrects roles, in the logs that have the column. `name` is the file's own."""
    if unknown := given.keys() - set(ROLES):
        raise InputError(f"--record-column has no role {listing(unknown)}. Use {', '.join(ROLES)}.")
    named = {role: find_column(table, column) for role, column in given.items() if role != "kind"}
    found = {role: column for role, column in named.items() if column}
    barred = {role for role, column in given.items() if column.lower() == "none"}
    for role, (suits, unless, names) in _ROLES.items():
        free = (c for c in columns_named(table, *names, unless=unless) if c not in found.values())
        # A sensor's other events, and a sign's other words, may outnumber those that matter.
        least = 0.3 if role in ("event", "limit", "address") else 0.8
        if role not in barred and (
            c := next((c for c in free if table.share(c, suits) > least), "")
        ):
            found.setdefault(role, c)
    plates = columns_named(table, ".*(plate|vrm|vehicleid).*", unless="state|expir|type")
    found = _times(table, set(found.values())) | ({"vehicle": plates[0]} if plates else {}) | found
    found = {role: column for role, column in found.items() if role not in barred}
    kind = given.get("kind", "").lower() or _kind(table, found, fold(name))
    if kind and kind not in get_args(Kind):
        raise InputError(f"--record-column kind takes one of {', '.join(get_args(Kind))}.")
    if not kind or not _is_timed(table, found) or not found.keys() & _NEEDS[kind]:
        raise NotALogError(_what_is_missing(table, found, kind))
    used = ("id", "x", "y", "address", "date", "start", *_USES[kind].split())
    return Layout(cast(Kind, kind), {role: found[role] for role in used if role in found})


def _times(table: Table, taken: set[str]) -> dict[str, str]:
    """The columns that say when. A date and a clock time may come together or apart."""
    found: dict[str, str] = {}
    likeliest = (".*(arriv|start|begin|entry|issue).*", ".*(transa|pay|purchas|event).*", ".*")
    unless = f"{PRIVATE}|{_HOUSEKEEPING}|week|period|zone|total|(id|no|number|code|key)$"
    for column in columns_named(table, *likeliest, unless=unless):
        name = squeezed(column)
        is_named = re.search(_WHEN, name)
        if (
            column in taken
            or table.share(column, _is_moment if is_named else moments.has_date) < 0.6
        ):
            continue
        is_dated = table.share(column, _is_dated) > 0.6
        is_clock = table.share(column, moments.has_clock) > 0.6
        if not is_dated and not is_clock and not re.search("time|hour|hora|heure|zeit", name):
            continue
        is_date = is_dated and not _has_times(table, column)
        if re.search(_END, name):
            found.setdefault("end_date" if is_date else "end", column)
        elif not is_date and re.match("vio|overst", name) and "start" in found:
            found.setdefault("violation_start", column)
        else:
            found.setdefault("date" if is_date else "start", column)
    return found


def _has_times(table: Table, column: str) -> bool:
    """A bare date is often given a time of midnight, or of the city's midnight in UTC."""
    sample = table.sample(column)
    if moments.is_serial(sample[0]):
        return any(len(text) > len("45000") for text in sample)
    clocks = {c.hours for text in sample if (c := moments.parse_clock(moments.split(text)[1]))}
    is_midnight = table.share(column, lambda text: re.search(r"00:00(\.0+)?(Z|\+00)", text)) == 1
    return bool(clocks - {0}) and not (is_midnight and len(clocks) <= 2 and len(sample) > 20)


def _is_timed(table: Table, found: Mapping[str, str]) -> bool:
    return "start" in found and ("date" in found or table.share(found["start"], _is_dated) > 0.6)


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
    if len(set(starts)) < min(len(starts) / 3, 12) and not any(map(_is_dated, starts)):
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
    is_headless = any(_is_dated(name) or moments.has_clock(name) for name in table.columns)
    names = "Its first row must name the columns."
    names = names if is_headless else f"Its columns are {listing(table.columns, 30)}."
    return (
        f"{table.name} is not read as records: it has {lack}. {names} Add --record-column {cure}."
    )
