"""Named polygons: a boundary, a paid zone or neighbourhoods."""

import logging
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from parkgeo.errors import InputError
from parkgeo.sources.tables import Table, columns_named, locate, read_table
from parkgeo.sources.tables.table import Shapes
from parkgeo.sources.values import parse_number
from parkgeo.units import WGS84

log = logging.getLogger(__name__)


def read_areas(path: Path, flag: str) -> gpd.GeoDataFrame:
    """A file's polygons, valid and in longitude and latitude, each with a `name`."""
    table = read_table(path, flag)
    areas = polygons_of(table, locate(table).shapes, flag)
    if lost := areas.isna().sum():
        text = (
            "%s has no readable area in %d of its %d rows. Draw those again, or %s leaves them out."
        )
        log.warning(text, table.name, lost, len(areas), flag)
    names = area_names(table, name_column(table), areas.notna())
    return gpd.GeoDataFrame({"name": names}, geometry=areas)[areas.notna()].reset_index(drop=True)


def polygons_of(table: Table, shapes: Shapes, flag: str) -> gpd.GeoSeries:
    """Return each row's area, which is missing where its shape encloses none."""
    areas = gpd.GeoSeries([_polygons(shape) for shape in shapes], crs=WGS84)
    if areas.isna().all():
        raise InputError(
            f"{table.name} holds no polygons, and {flag} takes areas. "
            "Draw them as polygons, or choose another file."
        )
    return areas


def _polygons(shape: BaseGeometry | None) -> BaseGeometry | None:
    """The area of a shape. An outline drawn as a closed line counts."""
    if shape is None:
        return None
    if shapely.get_dimensions(shape) == 1:
        shape = shapely.build_area(shape)
    parts = shapely.get_parts(shapely.make_valid(shape, method="structure", keep_collapsed=False))
    area = shapely.union_all(parts[shapely.area(parts) > 0])
    return None if area.is_empty else area


def name_column(table: Table) -> str | None:
    """Return the column that best tells areas apart: one of names, or else of their numbers."""
    likely = columns_named(table, "name", ".*<name>.*", ".*<district>.*", unless="shape|geom")
    worded = [column for column in likely if _holds_words(table, column)]
    numbered = columns_named(table, "<district>[a-z]{0,2}(no|id|number)?", unless="^area$")
    return max(worded or numbered, key=lambda column: table.text(column).nunique(), default=None)


def _holds_words(table: Table, column: str) -> bool:
    def is_words(text: str) -> bool:
        return parse_number(text) is None and len(text) < 80 and not text.startswith(("{", "POLY"))

    return table.share(column, is_words) > 0.5


def area_names(table: Table, column: str | None, is_area: pd.Series) -> pd.Series:
    """Return each row's name from this column, or else its number among the areas."""
    numbered = "Area " + is_area.cumsum().astype("str")
    if column is None:
        return numbered
    names = table.text(column) if _holds_words(table, column) else f"{column} " + table.text(column)
    return names.fillna(numbered)
