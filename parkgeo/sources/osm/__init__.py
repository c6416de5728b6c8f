"""OpenStreetMap on the way in: streets from a file or the services, and the terms in their tags."""

from parkgeo.sources.osm.load import load_street_map
from parkgeo.sources.osm.tags import is_commercial

__all__ = ["is_commercial", "load_street_map"]
