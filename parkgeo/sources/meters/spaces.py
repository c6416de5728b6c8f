"""How many spaces each record stands for, and whether they are on the kerb or in a lot."""

import re

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from parkgeo.errors import InputError
from parkgeo.sources.meters.identity import SPACE_ID_NAMES
from parkgeo.sources.meters.reading import Reading, option, records
from parkgeo.sources.tables.columns import squeezed, words
from parkgeo.sources.tables.projection import centres, local_metres
from parkgeo.sources.tables.table import Shapes, only
from parkgeo.sources.values import fold, parse_number
from parkgeo.units import Floats

_SPACES = "spaces|stalls|bays|spots|plazas|places|platze|plaetze|plaatsen|posti|vakken"
_COUNT = "num|numberof|number|no|noof|nb|nbr|nbre|n|total|tot|count|aantal|anzahl"
_WHOSE = "paid|metered|parking|car|stell|park|parkeer"
_COUNT_NAMES = (
    f"({_COUNT})?({_WHOSE})?({_SPACES})(count|total|num|qty)?",
    "(space|stall|bay|spot)(count|cnt|qty|total)|(parking|total)?(capacit.*|kapazit.*)",
    ".*(num|nb|numberof|noof)(sp|spa|spac|space|pla|plaz|plac)|aantal|anzahl",  # cut short
    f".*({_SPACES}).*",
    f"({_COUNT})meters|metercount|count|qty|quantity",
)
_NOT_COUNTS = (
    "id$|disab|handi|^ada|accessib|behind|pmr|moto|bike|velo|electr|^ev|load|reserv|permit|free"
    "|avail|occup|vacant|empty|rpz|unrestr|nopark|^tl|type|length|width|zone|district"
)
_TYPE_NAMES = ".*(typ|head|kind|model|categ|class|style|facility|offstreet|onoff).*|art"
_MACHINE = (
    r"pay ?(station|box|machine|(and )?display|by plate)|multi ?(space|bay|\b)|kiosk|ticket ?mach"
    r"|muni ?meter|parquimetro|horodateur|parkschein|parkeerautoma|parkautomat|parcometr|parkomat"
)
_TWIN = r"\b(twin|double|dual|duplex)\b"
_LOT_WORDS = r"\b(lot|garage|parkade|car ?park|parkhaus|tiefgarage)\b"
_LOT = rf"\boff ?street\b|\bsurface\b|{_LOT_WORDS}"
_LOT_AS_STREET = rf"{_LOT_WORDS}( #?(\d+[a-z]?|[a-z]))?$|^lot #?\d"
_MOST_SPACES = 20_000
_SPACE_M2 = 13
_LONGEST_SINGLE_OUTLINE_M = 40
_WIDEST_KERB_M = 8
_LARGEST_LOT_M2 = 50_000
_MACHINE_GAP_M = 25
_ENOUGH_TO_JUDGE = 200


def read_types(reading: Reading) -> pd.Series:
    """The words of the columns that say what kind of meter or place each record is."""

    def is_telling(text: str) -> bool:
        return bool(re.search(f"{_MACHINE}|{_TWIN}|{_LOT}|^off$", words(text)))

    table, types = reading.table, reading.missing("str").fillna("")
    for column in reading.candidates("type", _TYPE_NAMES, unless="housing|pole|mount|sign|yoke"):
        texts = table.text(column)
        if texts.nunique() <= 100 and any(map(is_telling, texts.dropna().unique())):
            prefix = "off street" if "offstreet" in squeezed(column) else "off"
            described = table.parsed(reading.use("type", column), words, "str")
            types += described.replace("off", prefix).fillna("") + ";"
    return types


def are_twins(types: pd.Series) -> pd.Series:
    return _matching(types, _TWIN)


def _matching(texts: pd.Series, pattern: str) -> pd.Series:
    search = re.compile(pattern).search
    return texts.isin([text for text in texts.dropna().unique().tolist() if search(text.lower())])


def read_kinds(shapes: Shapes, types: pd.Series, streets: pd.Series) -> pd.Series:
    is_lot = _matching(types, _LOT) | _matching(streets, _LOT_AS_STREET)
    area_m2, outline_m = _sizes(shapes)
    is_wide = 2 * area_m2 > _WIDEST_KERB_M * outline_m
    return pd.Series(np.where(is_lot | is_wide, "lot", "kerb"))


def _sizes(shapes: Shapes) -> tuple[Floats, Floats]:
    """The area and outline of polygons, in metres; NaN for other shapes."""
    polygons = only(shapes, shapely.get_dimensions(shapes) == 2)
    latitude = next((polygon.bounds[1] for polygon in polygons if polygon), 0)
    polygons = shapely.transform(polygons, lambda points: local_metres(points, latitude))
    return shapely.area(polygons), shapely.length(polygons)


def read_spaces(reading: Reading, shapes: Shapes, spots: pd.Series, types: pd.Series) -> pd.Series:
    """Missing where the count is to come from the length of kerb. `spots` are of rows in use."""
    typed = reading.overrides.get("spaces", "")
    if typed not in reading.table.columns:
        if typed.lower() in ("kerb", "curb"):
            return reading.missing()
        if (each := parse_number(typed)) and each > 0:
            return reading.missing().fillna(each)
    is_point = pd.Series(shapely.get_dimensions(shapes) == 0)
    counts = _counts(reading)
    # Where each row has a space's own id, "multi-space" only says how that space is paid for.
    may_be_machine = is_point & (
        not re.fullmatch(SPACE_ID_NAMES, squeezed(reading.used.get("id", "")))
    )
    is_machine = _matching(types, _MACHINE) & may_be_machine
    if "spaces" not in reading.overrides and (counts[is_machine].dropna() <= 1).all():
        counts = counts.mask(is_machine)  # a 1 here counts the machine, not its spaces
    if counts.isna().all() and not is_machine.any() and _all_machines(reading, shapes, spots):
        is_machine = may_be_machine
    if uncounted := int((is_machine & counts.isna() & spots.notna()).sum()):
        reading.notes.append(
            f"Took {records(uncounted)} to be pay stations with no count of spaces, which is then "
            "estimated from the length of kerb. Name a count with --column spaces=NAME, or give "
            "every record one space with --column spaces=1."
        )
    singles = _twin_spaces(reading, are_twins(types), spots, counts).where(is_point & ~is_machine)
    singles *= shapely.get_num_geometries(shapes)
    return counts.fillna(singles).fillna(_polygon_spaces(reading, shapes, counts))


def _counts(reading: Reading) -> pd.Series:
    def count(text: str) -> float | None:
        number = parse_number(
            re.sub(rf" ?({_SPACES}|space|stellpl\w+)$", "", fold(text)), grouped=True
        )
        return number if number is not None and 0 <= number <= _MOST_SPACES else None

    def is_count(text: str) -> bool:
        return (number := count(text)) is not None and number.is_integer()

    found = reading.candidates("spaces", *_COUNT_NAMES, unless=_NOT_COUNTS, holding=is_count)
    counts = {column: reading.table.parsed(column, count) for column in found}
    if "spaces" in reading.overrides and found and counts[found[0]].isna().all():
        raise InputError(f'Column "{found[0]}" holds no counts. Check --column spaces.')
    usable = [column for column in found if counts[column].max() > 0]
    if "spaces" not in reading.overrides:
        for column in [column for column in usable if _is_numbering(counts[column])]:
            usable.remove(column)
            reading.notes.append(
                f'"{column}" numbers the records one after another, so it was not read as a count '
                f"of spaces. If it is one, add {option('spaces', column)}."
            )
    if not usable:
        return reading.missing()
    column = reading.use("spaces", usable[0])
    reading.note_choice("spaces", "Spaces are counted", column, usable)
    reading.note_unread(column, counts[column], "count")
    return counts[column]


def _is_numbering(counts: pd.Series) -> bool:
    steps = counts.dropna().sort_values().diff()
    return len(steps) >= 20 and (steps == 1).mean() > 0.8


def _all_machines(reading: Reading, shapes: Shapes, spots: pd.Series) -> bool:
    """Whether a file of points lists pay stations, by its names or by how far apart they stand."""
    is_point = (shapely.get_dimensions(shapes) == 0) & spots.notna() & ~spots.duplicated()
    points = centres(shapes[is_point])
    if len(points) < 2:
        return False
    metres = local_metres(points, points[0, 1])
    gap = np.median(KDTree(metres).query(metres[:: len(metres) // 2000 + 1], k=2)[0][:, 1])
    is_named = re.search(_MACHINE, words(" ".join([reading.table.name, *reading.table.columns])))
    if gap > _MACHINE_GAP_M and not is_named and 10 < len(points) < _ENOUGH_TO_JUDGE:
        reading.notes.append(
            f"The meters stand about {gap:.0f} m apart, and each was counted as one space. "
            "If they are pay stations, add --column spaces=kerb to estimate their spaces."
        )
    return bool(gap > _MACHINE_GAP_M and (is_named or len(points) >= _ENOUGH_TO_JUDGE))


def _twin_spaces(
    reading: Reading, is_twin: pd.Series, spots: pd.Series, counts: pd.Series
) -> pd.Series:
    """A twin meter is two spaces where the file gives it one row, and one a row where two."""
    is_twin = is_twin & counts.isna() & spots.notna()
    is_alone = spots.groupby(spots).transform("size") == 1
    if not is_twin.any() or is_alone[is_twin].mean() <= 0.5:
        return reading.missing().fillna(1.0)
    reading.notes.append(
        f"Counted two spaces for each of {records(is_twin.sum())} of twin meters. "
        "If each head has a row of its own, add --column spaces=1."
    )
    return 1.0 + (is_twin & is_alone)


def _polygon_spaces(reading: Reading, shapes: Shapes, counts: pd.Series) -> pd.Series:
    """For polygons with no count. Long ones are left to be measured along the kerb."""
    area_m2, outline_m = (pd.Series(size).where(counts.isna()) for size in _sizes(shapes))
    if area_m2.median() > _LARGEST_LOT_M2:
        raise InputError(
            f"The polygons in {reading.table.name} are whole districts, not parking spaces. "
            "Give the file as --paid-zone to treat every street inside them as metered."
        )
    by_area = (
        (area_m2 / _SPACE_M2).round().clip(lower=1).where(outline_m <= _LONGEST_SINGLE_OUTLINE_M)
    )
    if not area_m2.median() > 1.8 * _SPACE_M2:
        return by_area.clip(upper=1)
    reading.notes.append(
        "The polygons are larger than one car, so their spaces are estimated from their size. "
        "Name a count with --column spaces=NAME, or add --column spaces=1."
    )
    return by_area
