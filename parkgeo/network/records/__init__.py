"""Put the rows of a city's logs on blocks, as snapping does for its meters."""

from parkgeo.network.records.placing import read_records
from parkgeo.network.records.rough_blocks import sites_without_streets

__all__ = ["read_records", "sites_without_streets"]
