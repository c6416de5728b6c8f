"""OpenStreetMap on the way in: streets from a file or the services, and paid parking from tags."""

from parkgeo.sources.osm.load import load_street_map
from parkgeo.sources.osm.parking import paid_parking
from parkgeo.sources.osm.tags import is_commercial

__all__ = ["is_commercial", "load_street_map", "paid_parking"]
