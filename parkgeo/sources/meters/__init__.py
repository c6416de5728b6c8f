"""A city's meter file, as the city publishes it."""

from parkgeo.sources.meters.file import read_meters

__all__ = ["read_meters"]
