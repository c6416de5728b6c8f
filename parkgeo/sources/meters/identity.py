"""Each record's id, street and side."""

import re

import numpy as np
import pandas as pd
import shapely

from parkgeo.sources.meters.reading import Reading
from parkgeo.sources.street_names import STREET_WORDS
from parkgeo.sources.tables.columns import columns_named, squeezed
from parkgeo.sources.tables.table import Shapes
from parkgeo.sources.values import fold
from parkgeo.units import Floats

_ID = "(id|no|nr|num|numb|number|nummer|code|key|ref)"
_METER = "meter|post|pole|station|paystation|machine|terminal|device|asset|psa|automat"
SPACE_ID_NAMES = "(parking)?(space|bay|stall|kerbside|marker)id"
ID_NAMES = (
    SPACE_ID_NAMES,
    f"(parking)?({_METER}){_ID}",
    "matricula|meter|pole|post|recordid|id|identifier|identifiant|(elmnt|unit|facility)(id|key)",
    f"(parking)?(space|bay|stall){_ID}",
)
_STREET = "street|strasse|straat|calle|voie|rue|road"
STREET_NAMES = (
    f"(on|main|nom|nombre)?({_STREET}|via|st)(name?|nm|naam)?",
    f".*({_STREET}).*",
    "(full|meter)?(addr.*|adres.*|direccion|indirizzo)|standort|aufstellort",
)
_PLACE_NAMES = ".*(location|block|segment|desc|name|ubicacion|locatie|emplacement|omschrijving).*"
_NOT_STREETS = (
    "from|^to|cross|between|von$|bis$|side|clean|sweep|num|no$|nr$|id$|type|dir$|suffix|offstreet"
    "|view|district|neighbo"
)
_BETWEEN = re.compile(" (?:between|btwn?|from|zwischen|entre) ", re.IGNORECASE)


def spots_of(points: Floats) -> pd.Series:
    """A number that records on the same spot share; missing for those with no location."""
    return pd.DataFrame(np.round(points, 7)).groupby([0, 1]).ngroup()


def read_ids(reading: Reading, spots: pd.Series) -> pd.Series:
    """The publisher's ids. A column with few values for many spots numbers something else."""
    for column in reading.candidates("id", *ID_NAMES):
        ids = reading.table.text(column)
        # A meter may move between its rows, but "space 3" is on every block.
        is_surely_id = re.fullmatch("|".join(ID_NAMES[:2]), squeezed(column))
        fewest = spots[ids.notna()].nunique() * (0.2 if is_surely_id else 0.6)
        if "id" in reading.overrides or (ids.count() >= len(ids) / 2 and ids.nunique() > fewest):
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
    for names, test in (
        (STREET_NAMES, _is_name),
        ((_PLACE_NAMES, ".*"), _reads_like_street),
    ):
        if column := reading.first("street", *names, unless=_NOT_STREETS, holding=test):
            return reading.table.parsed(column, _own_street, "str")
    return reading.missing("str")


def read_sides(reading: Reading, shapes: Shapes) -> pd.Series:
    """Left, right or both, which mean something only along a line."""
    for column in columns_named(reading.table, "side(of(the)?street)?"):
        sides = reading.table.text(column).str.lower().replace({"l": "left", "r": "right"})
        is_usable = sides.isin(("left", "right", "both")) & (shapely.get_dimensions(shapes) == 1)
        if is_usable.any():
            return sides.where(is_usable)
    return reading.missing("str")


def _is_name(text: str) -> bool:
    return bool(re.search(r"[^\W\d]{2}", text)) and fold(text) not in ("yes", "no", "on", "off")


def _reads_like_street(text: str) -> bool:
    text = fold(text)
    return 6 < len(text) < 100 and bool(STREET_WORDS.search(text)) and "on street" not in text


def _own_street(text: str) -> str:
    """The first street of "PINE ST between 1ST AVE and 2ND AVE"."""
    return _BETWEEN.split(" ".join(text.split()))[0]
