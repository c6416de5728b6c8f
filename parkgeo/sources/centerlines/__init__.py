"""A city's own street centerline layer, as the same street map that OpenStreetMap gives."""

from parkgeo.sources.centerlines.file import read_centerlines
from parkgeo.sources.centerlines.layer import is_street_layer

__all__ = ["is_street_layer", "read_centerlines"]
