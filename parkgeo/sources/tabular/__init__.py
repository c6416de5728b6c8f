"""Any table or GIS file, however it was saved, as a `Table`."""

from parkgeo.sources.tabular.columns import columns_named, find_column
from parkgeo.sources.tabular.location import Located, locate
from parkgeo.sources.tabular.reading import read_table
from parkgeo.sources.tabular.table import Table

__all__ = ["Located", "Table", "columns_named", "find_column", "locate", "read_table"]
