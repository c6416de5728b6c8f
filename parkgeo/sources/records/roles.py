"""Tell from a table's names and values which column plays which role."""

import re
from collections.abc import Callable, Mapping

from parkgeo.errors import InputError
from parkgeo.sources.records import moments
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


def is_dated(text: str) -> bool:
    return moments.has_date(text) or moments.is_serial(text)


def _is_moment(text: str) -> bool:
    return moments.has_clock(text) or is_dated(text) or bool(re.fullmatch(r"[\d.,]{1,20}", text))


def _is_anything(_: str) -> bool:
    return True


_ROLES: dict[str, tuple[Callable[[str], bool], str, tuple[str, ...]]] = {
    # role: (what its values are, what its name lacks, its names with the likeliest first)
    "flag": (
        lambda text: parse_flag(text) is not None,
        "cars|vehicles|code|time|min|count|num",
        (".*(violation|overstay|overtime|overlimit).*",),
    ),
    "present": (lambda text: parse_flag(text) is not None, "$^", ("(vehicle|car|is)?present",)),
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
    "fine": (_is_number, "due|paid|late", (".*fine.*", ".*(penalty|amount|amt).*")),
    "badge": (_is_anything, "agen(cy|$)", (".*(badge|officer|warden|issuercode|issuedby).*",)),
    "ticket": (_is_anything, "$^", ("(ticket|citation|summons|pcn|notice)(id|no|num|number)?",)),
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
PERSONAL_ROLES = ("vehicle", "badge")
_TIME_ROLES = ("date", "start", "end_date", "end", "violation_start")
ROLES = ("kind", "id", "meter_id", "x", "y", "vehicle", *_TIME_ROLES, *_ROLES)


def find_roles(table: Table, given: Mapping[str, str]) -> dict[str, str]:
    """The column for each role. `given` corrects them, in the logs that have the column."""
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
    if "duration" in found and "duration" not in given:
        # "Time purchased" is how long, unless nothing else says when.
        others = _times(table, set(found.values()))
        if "start" not in others and table.share(found["duration"], moments.has_clock) > 0.6:
            del found["duration"]
    if "offence" in found and table.share(found["offence"], parse_number) > 0.5:
        texts = columns_named(table, "(vio|offen|infra).*|.*desc.*")
        if text := next((c for c in texts if table.share(c, lambda t: " " in t) > 0.5), None):
            found["offence_code"], found["offence"] = found["offence"], text
    plates = columns_named(table, ".*(plate|vrm|vehicleid).*", unless="state|expir|type")
    found = _times(table, set(found.values())) | ({"vehicle": plates[0]} if plates else {}) | found
    return {role: column for role, column in found.items() if role not in barred}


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
        has_dates = table.share(column, is_dated) > 0.6
        is_clock = table.share(column, moments.has_clock) > 0.6
        if not has_dates and not is_clock and not re.search("time|hour|hora|heure|zeit", name):
            continue
        is_date = has_dates and not _has_times(table, column)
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
