"""The paid curbs, bays and lots of a street map: how large each is, and which overlap."""

from parkgeo.network.osm_parking.records import paid_parking

__all__ = ["paid_parking"]
