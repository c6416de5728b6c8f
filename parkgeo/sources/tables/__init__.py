"""Any table or GIS file, however it was saved, as a `Table`."""

from parkgeo.sources.tables.columns import columns_named, find_column
from parkgeo.sources.tables.location import Located, locate
from parkgeo.sources.tables.reading import read_table
from parkgeo.sources.tables.table import Table

__all__ = ["Located", "Table", "columns_named", "find_column", "locate", "read_table"]
