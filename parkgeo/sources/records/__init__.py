"""A city's logs of what drivers do: stays, overstays, payments, citations and counts."""

from parkgeo.sources.records.logs import is_log
from parkgeo.sources.records.read import read_records
from parkgeo.sources.records.sites import sites_without_streets

__all__ = ["is_log", "read_records", "sites_without_streets"]
