"""Which meters are in service, from status words, yes-or-no columns and dates."""

import re
import warnings
from functools import partial

import pandas as pd

from parkgeo.errors import InputError
from parkgeo.sources.inventory.reading import Reading, option, records
from parkgeo.sources.tabular import Table, columns_named
from parkgeo.sources.tabular.columns import squeezed, words
from parkgeo.sources.tabular.table import listing
from parkgeo.sources.values import fold

REMOVED = "removed"
PLANNED = "planned, not yet installed"
OUT_OF_SERVICE = "out of service"
FREE = "free parking"
NOT_CHOSEN = "status not among those chosen"
_IN_SERVICE = "in service"

_WORDS = {
    OUT_OF_SERVICE: r"temp\w* (out|remov|rem|inact|clos|susp)|(remo?v\w*|rmvd) temp",
    PLANNED: r"propos|\bplan(ned|ning)?\b|future|pending|to be inst|not (yet )?inst|legislated"
    r"|approved|geplant|gepland|prevu|projet|previst|in planung",
    REMOVED: r"remo?v|rmvd|retire|decomm|delet|abandon|demolish|uninstall|histor|archiv|obsolete"
    r"|\bbaja\b|retirad|abgebaut|entfernt|demont|supprim|depose|verwijderd|vervallen|rimoss",
    OUT_OF_SERVICE + " ": r"in ?a[ck]ti|de ?a[ck]tiv|out of|\boos\b|\b(not|non|no|nicht|niet) ?"
    r"(in|act|akt|op|work|func|used|head|meter)|inoper|bagged|hooded|covered|suspend|broken|damaged"
    r"|missing|closed|offline|construction|storage|^(disabled|off|down|hs)$|au(ss|s)er betrieb|defe[ck]t"
    r"|hors service|fuera de|buiten (gebruik|dienst|werking)|fuori serv|unavail",
    _IN_SERVICE: r"a[ck]ti[vfe]|in ?servi|^operat|install|exist|in use|working|current|^(ok|on|live)$"
    r"|enabled|open|online|good|fair|normal|in betrieb|en servic|\balta\b|in gebruik|function|avail",
}
_YES = r"y|yes|true|t|1|ja|j|oui|si|x|wahr|vrai"
_NO = r"n|no|false|f|0|nein|nee|non|falsch|faux"

_STATUS_NAMES = ".*(stat(us|e|ut|o)?|estado|etat|zustand|situacion|lifecycle|condition)(code|desc.*)?|.*status.*"
_WORKING_NAMES = "(is|meter|space)?(a[ck]tive?|actif|activo|inservice|enabled|operational|inuse)(meter)?(flag|yn|ind)?"
_STOPPED_NAMES = "(is)?(inactive|removed|retired|deleted|decommissioned|outofserv(ice)?)(flag|yn)?"
_PAID_NAMES = "(is)?(paid|metered|fee|payant|paidparking)"
_OTHER_THINGS = (
    "sensor|charg|occup|batter|sign|paint|pole|comm(?!iss)|payment|estate|station$|survey"
)
_REMOVAL_NAMES = (
    ".*(remov|retire|decomm|baja|abbau|depose|suppress|deactiv|inactive|uninstall).*",
    "(effective|valid|service|active)?(end|expir[a-z]*)(date|dt)|(valid|effective)(to|until|end)"
    "|dateend|todate|datefin|fechafin|einddatum|gueltigbis",
)
_START_NAMES = (
    ".*(install|alta$|inbetrieb|miseenserv).*",
    "(effective|start|begin)(date|dt)|(valid|effective)(from|start)|datestart|fromdate",
)


def read_status(reading: Reading) -> pd.Series:
    """Why each record is to be skipped; missing for those in service."""
    reasons = reading.missing("str")
    for column in _status_columns(reading):
        reasons = reasons.fillna(_by_status(reading, reading.use("status", column)))
    today = pd.Timestamp.now()
    if column := reading.first("removed", *_REMOVAL_NAMES, unless=_OTHER_THINGS, holding=is_date):
        reasons = reasons.mask(dates_in(reading.table, column) <= today, REMOVED)
    for column in columns_named(reading.table, *_START_NAMES, unless=_OTHER_THINGS):
        if reading.table.share(column, is_date) > 0.5:
            is_future = dates_in(reading.table, column).between(
                today, today + pd.Timedelta(days=7300)
            )
            reasons = reasons.mask(is_future & reasons.isna(), PLANNED)
    return reasons


def _status_columns(reading: Reading) -> list[str]:
    if "status" in reading.overrides:
        return reading.candidates("status")
    table = reading.table
    flags = (_WORKING_NAMES, _STOPPED_NAMES, _PAID_NAMES)
    named = columns_named(table, *flags, _STATUS_NAMES, unless=_OTHER_THINGS)
    found = []
    for column in (column for column in named if table.sample(column)):
        is_flag = bool(re.fullmatch("|".join(flags), squeezed(column)))
        if table.share(column, partial(_meaning, column)) > (0.9 if is_flag else 0):
            found.append(column)
        elif _is_coded(table, column):
            values = table.text(column).value_counts().index
            reading.notes.append(
                f'"{column}" may be a status, but its codes ({listing(values)}) are unknown, so no '
                f"record was skipped for them. List those in service, as in {option('status', f'{column}:{values[0]}')}."
            )
    unnamed = columns_named(table, ".*", unless=f"{_OTHER_THINGS}|street|name|location|type")
    return found or [column for column in unnamed if table.share(column, _is_status_phrase) > 0.8]


def _is_coded(table: Table, column: str) -> bool:
    is_status = re.search("status|activ|statut|estado", squeezed(column))
    return bool(is_status) and 1 < table.text(column).nunique() <= 30


def _is_status_phrase(text: str) -> bool:
    return bool(re.fullmatch(r"(in)?active|(in|out of) service|operational|removed", fold(text)))


def _meaning(column: str, text: str) -> str | None:
    name, text = squeezed(column), words(text)
    if re.fullmatch(f"{_YES}|{_NO}", text):
        is_yes = bool(re.fullmatch(_YES, text))
        if re.fullmatch(_PAID_NAMES, name):
            return None if text.isdigit() and name == "fee" else _IN_SERVICE if is_yes else FREE
        if re.fullmatch(_STOPPED_NAMES, name):
            return (
                (_meaning("", name.removeprefix("is")) or OUT_OF_SERVICE) if is_yes else _IN_SERVICE
            )
        if re.fullmatch(_WORKING_NAMES, name) or len(text) > 1:
            return _IN_SERVICE if is_yes else OUT_OF_SERVICE
    return next((m.strip() for m, pattern in _WORDS.items() if re.search(pattern, text)), None)


def _by_status(reading: Reading, column: str) -> pd.Series:
    texts = reading.table.text(column)
    if chosen := reading.qualifier("status"):
        wanted = {fold(value) for value in chosen.split(",")}
        present = {fold(value) for value in texts.dropna().unique()}
        if absent := wanted - present:
            raise InputError(
                f'Column "{column}" never holds {listing(absent)}. '
                f"Choose from {listing(texts.value_counts().index, 20)}."
            )
        is_kept = reading.table.parsed(column, fold, "str").isin(wanted)
        return reading.missing("str").mask(~is_kept, NOT_CHOSEN)
    meanings = reading.table.parsed(column, partial(_meaning, column), "str")
    cure = f"To choose for yourself, list the values to keep: {option('status', column + ':A,B')}."
    reasons = meanings.where(meanings != _IN_SERVICE)
    if len(skipped := texts[reasons.notna()]):
        reading.notes.append(
            f'Skipped {records(len(skipped))} where "{column}" is '
            f"{listing(skipped.value_counts().index)}. {cure}"
        )
    if len(unknown := texts[meanings.isna()].dropna()):
        reading.notes.append(
            f'Kept {records(len(unknown))} where "{column}" is {listing(unknown.unique())}, '
            f"which has no known meaning. {cure}"
        )
    return reasons


def is_date(text: str) -> bool:
    written = r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}\b|\d\d?[- ][A-Za-z]{3,9}[- ]\d\d|[A-Za-z]{3,9} \d\d?,? \d{4}"
    return bool(
        re.match(rf"{written}|(19|20)\d\d(\d{{4}}|[-/]\d\d)?$|1\d{{12}}$|[34]\d{{4}}$", text)
    )


def dates_in(table: Table, column: str) -> pd.Series:
    """A column's dates. Those that databases put for "none", such as 1900-01-01, are missing."""
    codes, distinct = pd.factorize(table.text(column))
    texts = pd.Series([*distinct, None], dtype="str")
    is_day_first = texts.str.match(r"(1[3-9]|[23]\d)[-/]\d\d?[-/]\d|\d\d?\.").any()
    parse = partial(pd.to_datetime, errors="coerce", utc=True)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        numbers = pd.to_numeric(texts, errors="coerce")
        dates = parse(texts, format="ISO8601").dt.as_unit("ms")
        written = texts.where(dates.isna() & numbers.isna())
        for attempt in (
            parse(numbers.where(numbers.between(1e11, 1e13)), unit="ms"),  # as ArcGIS serves them
            parse(
                numbers.where(numbers.between(3e4, 6e4)) - 25569, unit="D"
            ),  # Excel's day numbers
            parse(written, dayfirst=is_day_first),
        ):
            dates = dates.fillna(attempt.dt.as_unit("ms"))
        rest = parse(written.where(dates.isna()), format="mixed", dayfirst=is_day_first)
    dates = dates.fillna(rest.dt.as_unit("ms")).dt.tz_localize(None)
    return dates.where(dates.dt.year > 1970).take(codes).reset_index(drop=True)
