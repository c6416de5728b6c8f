"""Which records are paid parking in service, from status words, yes-or-no columns and dates."""

import re
from functools import partial

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.sources.meters.dates import dates_in, is_date
from parkgeo.sources.meters.reading import Reading, option, records
from parkgeo.sources.tables import columns_named
from parkgeo.sources.tables.columns import squeezed, words
from parkgeo.sources.tables.table import listing
from parkgeo.sources.values import fold

REMOVED = "removed"
PLANNED = "planned, not yet installed"
OUT_OF_SERVICE = "out of service"
FREE = "free parking"
NOT_PAID_PARKING = "not paid parking"
NOT_CHOSEN = "status not among those chosen"
_IN_SERVICE = "in service"

# The first that matches decides, so "temporarily removed" comes before "removed".
_STATUS_WORDS = (
    (_IN_SERVICE, r"(pending|to be|scheduled for) remov"),
    (OUT_OF_SERVICE, r"temp\w* (out|rem|inact|clos|susp)|(remo?v\w*|rmvd) temp"),
    (PLANNED, r"propos|\bplan(ned|ning)?\b|future|pending|to be inst|not (yet )?inst|legislated"),
    (PLANNED, r"geplant|gepland|prevu|projet|previst|in planung"),
    (REMOVED, r"remo?v|rmvd|retire|decomm|delet|abandon|demolish|uninstall|histor|archiv|obsolete"),
    (REMOVED, r"\bbaja\b|retirad|abgebaut|entfernt|demont|supprim|depose|verwijderd|vervallen"),
    (OUT_OF_SERVICE, r"\bin ?a[ck]ti|de ?a[ck]tiv|desactiv|\bout ?(of|svc)|\boos\b|inoper|unavail"),
    (OUT_OF_SERVICE, r"\b(not|non|no|nicht|niet) ?(in|act|akt|op|work|func|used|head|meter|avail)"),
    (OUT_OF_SERVICE, r"bagged|hooded|covered|suspend|broken|missing|closed|offline|construction"),
    (
        OUT_OF_SERVICE,
        r"storage|inventory|spare|^(disabled|off|down|hs|i)$|ausser betrieb|defe[ck]t",
    ),
    (OUT_OF_SERVICE, r"hors service|fuera de|buiten (gebruik|dienst|werking)|fuori serv"),
    (FREE, r"^(unmetered|free parking)$"),
    (_IN_SERVICE, r"a[ck]ti[vfe]|in ?s(ervi|vc)|^operat|install|exist|in use|working|current|open"),
    (_IN_SERVICE, r"^(a|ok|on|live)$|enabled|online|good|fair|normal|function|avail"),
    (_IN_SERVICE, r"in betrieb|en servic|\balta\b|in gebruik"),
)
_YES = r"y|yes|true|t|1|ja|j|oui|si|x|wahr|vrai"
_NO = r"n|no|false|f|0|nein|nee|non|falsch|faux"
_PAID_WORDS = r"\b(paid|pay|meter|ticket|betaald|fiscaal|gebuhrenpfl|parkschein|pago)"
_UNPAID_WORDS = (
    r"\b(free|gratuit|gratis|kostenlos|unrestricted|unpaid|unmetered|no (parking|stopping|standing)"
    r"|loading|livraison|taxi|bus|permit|time limited|restricted parking|vergunning|bewohner)"
)

_STATUS_NAMES = ".*(status.*|(stat(e|ut|o)?|estado|etat|zustand|lifecycle|condition)(code|desc.*)?)"
_FLAG = "(meter)?(flag|yn|ind)?"
_WORKING_NAMES = f"(is|meter|space)?(a[ck]tive?|actif|activo|inservice|enabled|operational){_FLAG}"
_STOPPED_NAMES = f"(is)?(inactive|deactivated|removed|retired|deleted|decomm.*|outofserv.*){_FLAG}"
_PAID_NAMES = "(is)?(paid|metered|fee|payant|paidparking)"
_CATEGORY_NAMES = ".*(categ|regime|regul|restriction|type|use$|usage|nutzung|soort).*"
_OTHER_THINGS = "sensor|charg|occup|batter|sign|paint|pole|comm(?!iss)|payment|estate|survey"
_REMOVAL_NAMES = (
    ".*(remov|retire|decomm|baja|abbau|depose|suppress|deactiv|inactive|uninstall).*",
    "(effective|valid|service|active)?end(date|dt)|(valid|effective)(to|until|end)"
    "|dateend|todate|datefin|fechafin|einddatum|gue?ltigbis",
)
_START_NAMES = (
    ".*(install|alta$|inbetrieb|miseenserv).*",
    "(effective|start|begin)(date|dt|datum)|(valid|effective)(from|start)|datestart|fromdate",
)
_FARTHEST_PLAN = pd.Timedelta(days=20 * 365)


def read_status(reading: Reading) -> pd.Series:
    """Why each record is to be skipped; missing for those in service."""
    reasons = reading.missing("str")
    for column in _status_columns(reading):
        reasons = reasons.fillna(_by_status(reading, reading.use("status", column)))
    if "status" not in reading.overrides:
        reasons = reasons.fillna(_by_category(reading))
    return _by_dates(reading, reasons)


def _status_columns(reading: Reading) -> list[str]:
    if "status" in reading.overrides:
        return reading.candidates("status")
    table, flags = reading.table, "|".join((_WORKING_NAMES, _STOPPED_NAMES, _PAID_NAMES))
    found = []
    for column in columns_named(table, flags, _STATUS_NAMES, unless=_OTHER_THINGS):
        is_flag = re.fullmatch(flags, squeezed(column))
        if table.share(column, partial(_meaning, column)) > (0.9 if is_flag else 0):
            found.append(column)
        elif re.search("statu|activ|estado", squeezed(column)):
            _note_codes(reading, column)
    unnamed = columns_named(table, ".*", unless=_OTHER_THINGS)
    return found or [column for column in unnamed if table.share(column, _is_status_phrase) > 0.8]


def _is_status_phrase(text: str) -> bool:
    return bool(re.fullmatch(r"(in)?active|(in|out of) service|operational|removed", fold(text)))


def _note_codes(reading: Reading, column: str) -> None:
    codes = reading.table.text(column).value_counts().index
    if 1 < len(codes) <= 30:
        reading.notes.append(
            f'"{column}" may be a status, but its codes ({listing(codes)}) are unknown, so no '
            "record was skipped for them. List those in service, as in "
            f"{option('status', f'{column}:{codes[0]}')}."
        )


def _meaning(column: str, text: str) -> str | None:
    name, text = squeezed(column), words(text)
    if re.fullmatch(f"{_YES}|{_NO}", text):
        is_yes = bool(re.fullmatch(_YES, text))
        if re.fullmatch(_PAID_NAMES, name) and not (name == "fee" and text.isdigit()):
            return _IN_SERVICE if is_yes else FREE
        if re.fullmatch(_STOPPED_NAMES, name):
            stopped = _meaning("", name.removeprefix("is")) or OUT_OF_SERVICE
            return stopped if is_yes else _IN_SERVICE
        if re.fullmatch(_WORKING_NAMES, name) or len(text) > 1 or text in "yn":
            return _IN_SERVICE if is_yes else OUT_OF_SERVICE
    return next((meaning for meaning, pattern in _STATUS_WORDS if re.search(pattern, text)), None)


def _by_status(reading: Reading, column: str) -> pd.Series:
    if reading.qualifier("status"):
        return _by_choice(reading, column)
    meanings = reading.table.parsed(column, partial(_meaning, column), "str")
    reasons = meanings.where(meanings != _IN_SERVICE)
    _note_skips(reading, column, reasons)
    if len(unknown := reading.table.text(column)[meanings.isna()].dropna()):
        reading.notes.append(
            f'Kept {records(len(unknown))} where "{column}" is {listing(unknown.unique())}, '
            f"which has no known meaning. {_how_to_choose(column)}"
        )
    return reasons


def _by_choice(reading: Reading, column: str) -> pd.Series:
    texts = reading.table.parsed(column, fold, "str")
    wanted = [fold(value) for value in reading.qualifier("status").split(",")]
    if absent := [value for value in wanted if not (texts == value).any()]:
        raise InputError(
            f'Column "{column}" never holds {listing(absent)}. '
            f"Choose from {listing(reading.table.text(column).value_counts().index, 20)}."
        )
    return reading.missing("str").mask(~texts.isin(wanted), NOT_CHOSEN)


def _by_category(reading: Reading) -> pd.Series:
    """An inventory of every kerb names the paid ones in a column that also names other uses."""

    def is_paid(text: str) -> bool:
        return bool(re.search(_PAID_WORDS, words(text)))

    def reason(text: str) -> str | None:
        is_unpaid = re.search(_UNPAID_WORDS, words(text)) and not is_paid(text)
        return NOT_PAID_PARKING if is_unpaid else None

    table = reading.table
    for column in columns_named(table, _CATEGORY_NAMES, unless=f"{_OTHER_THINGS}|meter|^pay"):
        if table.share(column, is_paid) > 0 and table.text(column).nunique() <= 50:
            reasons = table.parsed(column, reason, "str")
            if reasons.notna().any():
                _note_skips(reading, reading.use("status", column), reasons)
                return reasons
    return reading.missing("str")


def _note_skips(reading: Reading, column: str, reasons: pd.Series) -> None:
    if len(skipped := reading.table.text(column)[reasons.notna()]):
        reading.notes.append(
            f'Skipped {records(len(skipped))} where "{column}" is '
            f"{listing(skipped.value_counts().index)}. {_how_to_choose(column)}"
        )


def _how_to_choose(column: str) -> str:
    return f"To choose for yourself, list the values to keep: {option('status', column + ':A,B')}."


def _by_dates(reading: Reading, reasons: pd.Series) -> pd.Series:
    table, today = reading.table, pd.Timestamp.now()
    ends = reading.candidates("removed", *_REMOVAL_NAMES, unless=_OTHER_THINGS)
    if column := next((column for column in ends if table.share(column, is_date) > 0), None):
        is_past = dates_in(table, reading.use("removed", column)) <= today
        reasons = reasons.mask(is_past, REMOVED)
        if is_past.any():
            reading.notes.append(
                f'Skipped {records(is_past.sum())} as removed, since the date in "{column}" has '
                "passed. To keep them, add --column removed=none."
            )
    if "status" not in reading.overrides:
        for column in columns_named(table, *_START_NAMES, unless=_OTHER_THINGS):
            if table.share(column, is_date) > 0.5:
                is_future = dates_in(table, column).between(today, today + _FARTHEST_PLAN)
                reasons = reasons.mask(is_future & reasons.isna(), PLANNED)
    return reasons
