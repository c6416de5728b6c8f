"""Each record's id and street, and the rows that repeat a meter."""

import re

import numpy as np
import pandas as pd

from parkgeo.sources.inventory import status
from parkgeo.sources.inventory.reading import Reading, option, records
from parkgeo.sources.street_names import STREET_WORDS
from parkgeo.sources.tabular import columns_named
from parkgeo.sources.values import fold

REPEATED = "repeats another row of the same meter"

_ID = "(id|no|nr|num|numb|number|nummer|code|key|ref)"
ID_NAMES = (
    f"(parking)?(space|bay|stall|kerbside|marker){_ID}",
    f"(parking)?(meter|post|pole|station|paystation|machine|terminal|device|asset|psa|automat){_ID}",
    "matricula|meter|recordid|id|identifier|identifiant|(element|elmnt|unit|facility)(id|key)",
)
_STREET = "street|strasse|straat|calle|voie|rue|road"
STREET_NAMES = (
    f"(on|main|nom|nombre)?({_STREET}|via|st)(name?|nm|naam)?",
    f".*({_STREET}).*",
    "(full|meter)?(addr.*|adres.*|direccion|indirizzo)",
)
_PLACE_NAMES = ".*(location|standort|block|segment|desc|name|ubicacion|locatie|emplacement).*"
NOT_STREETS = (
    "from|^to|cross|between|side|clean|sweep|num|no$|nr$|id$|type|dir$|suffix|offstreet|view"
)
_DATE_NAMES = (
    ".*(effective|asof|snapshot|validfrom|startdate|version).*",
    ".*(updat|modif|edit|chang).*",
    ".*(date|fecha|datum|install|creat|timestamp|year).*",
)


def read_ids(reading: Reading, places: pd.Series) -> pd.Series:
    """The publisher's ids. A column with few values for many places is a zone, not an id."""
    table = reading.table
    for column in reading.candidates("id", *ID_NAMES):
        ids = table.text(column)
        is_id = ids.count() >= len(table) / 2 and ids.nunique() > places[ids.notna()].nunique() / 2
        if is_id or "id" in reading.overrides:
            reading.use("id", column)
            return ids
    return reading.missing("str")


def row_names(reading: Reading) -> pd.Series:
    """Stand-ins for missing ids: a GIS's own row ids, or else the row's number."""
    numbers = pd.Series(np.arange(1, len(reading.table) + 1)).astype("str")
    if "id" in reading.used:
        return "row " + numbers
    own = columns_named(reading.table, "objectid|fid|gid|featureid")
    return reading.table.text(own[0]).fillna(numbers) if own else numbers


def read_streets(reading: Reading) -> pd.Series:
    def reads_like_street(text: str) -> bool:
        return bool(STREET_WORDS.search(fold(text))) and bool(
            re.search(r"\w\W*\s", text) or len(text) > 6
        )

    def is_name(text: str) -> bool:
        return bool(re.search(r"[^\W\d]{2}", text)) and fold(text) not in ("yes", "no", "on", "off")

    found = (
        reading.candidates("street", *STREET_NAMES, unless=NOT_STREETS, holding=is_name)
        or reading.candidates("street", _PLACE_NAMES, unless=NOT_STREETS, holding=reads_like_street)
        or reading.candidates("street", ".*", unless=NOT_STREETS, holding=reads_like_street)
    )
    if not found:
        return reading.missing("str")
    return reading.table.parsed(reading.use("street", found[0]), _own_street, "str")


def _own_street(text: str) -> str:
    """ "PINE ST between 1ST AVE and 2ND AVE" is on Pine Street."""
    return re.split(r"(?i)\s+(?:between|btwn?|from|zwischen|entre)\s", " ".join(text.split()))[0]


def places_of(points: np.ndarray) -> pd.Series:
    """A number that records on the same spot share; missing for those with no location."""
    cells = pd.DataFrame(np.round(points, 7))
    return cells.groupby([0, 1]).ngroup()


def find_repeats(
    reading: Reading, ids: pd.Series, places: pd.Series, reasons: pd.Series, twins: pd.Series
) -> pd.Series:
    """Rows for which another row of the same meter stands: its latest, or else one in service."""
    rows = pd.DataFrame({"id": ids, "place": places, "in_use": reasons.isna()}).dropna()
    rows = rows[rows.duplicated("id", keep=False)]
    is_repeat = pd.Series(False, index=ids.index)
    if rows.empty:
        _note_copies(reading, ids, places)
        return is_repeat
    dated = reading.first(
        "date", *_DATE_NAMES, unless="remov|baja|end|expir", holding=status.is_date
    )
    rows["date"] = status.dates_in(reading.table, dated) if dated else pd.NaT
    is_history = rows.groupby("id")["date"].transform("nunique") > 1
    # One id in two places is a meter that moved if the rows are dated, and otherwise two meters.
    rows["place"] = rows["place"].mask(is_history, -1)
    rows = rows.sort_values(["date", "in_use"], na_position="first", kind="stable")
    rank = rows.groupby(["id", "place"]).cumcount(ascending=False)
    heads = np.where(twins[rows.index] & ~is_history[rows.index], 2, 1)
    is_repeat[rows.index[(rank >= heads) & rows["in_use"]]] = True
    if is_repeat.any():
        kept = f'the latest by "{dated}"' if is_history.any() else "the last"
        reading.notes.append(
            f'Skipped {records(is_repeat.sum())} repeating a meter\'s "{reading.used["id"]}"; {kept} '
            "row of each was kept. If every row is a space of its own, add --column id=none."
        )
    return is_repeat


def _note_copies(reading: Reading, ids: pd.Series, places: pd.Series) -> None:
    """With no ids, rows on one spot may be twin meters or the same meter again."""
    crowd = places.groupby(places).transform("size")
    if ids.isna().all() and "id" not in reading.overrides and (crowded := int((crowd > 2).sum())):
        reading.notes.append(
            f"{records(crowded)} share their spot with two or more others, and each was counted. "
            f"If they repeat one meter, name its id with {option('id', 'NAME')}."
        )
