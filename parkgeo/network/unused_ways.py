"""Ways that no patrol serves, kept so that a meter on one is skipped for its true reason."""

from typing import NamedTuple

from parkgeo.network.access import Access, Mode, has_kerbs
from parkgeo.sources.osm.tags import MOTORWAYS, ROADS, Tags

_NO_TRAFFIC = {
    "busway": "a street for buses only",
    "construction": "a street under construction",
}


class Unused(NamedTuple):
    closure: str
    """What it is, to follow its name in a skip reason."""
    last_resort: bool = False
    """Whether any street within reach has a better claim to a meter."""


def why_unused(tags: Tags, access: Access | None, mode: Mode) -> Unused | None:
    """None for a street of the network, and for a path, driveway or motorway."""
    highway = tags["highway"]
    if (access and access.street) or tags.get("area") == "yes":
        return None
    if has_kerbs(tags):
        return Unused(f"a street closed to {'cars' if mode == 'drive' else 'walkers'}")
    if highway == "pedestrian" and tags.get("tunnel") != "yes":
        whom = "cars (try --mode walk)" if mode == "drive" else "the public"
        return Unused(f"a pedestrian street closed to {whom}")
    if highway in _NO_TRAFFIC:
        return Unused(_NO_TRAFFIC[highway], last_resort=True)
    if highway == "service":
        return Unused("a street mapped as a service road", True) if "name" in tags else None
    if highway in ROADS - MOTORWAYS:
        return Unused("an expressway or tunnel, with no street parking", last_resort=True)
    return None
