"""Which OSM ways an officer may use, and in which direction."""

from typing import Literal, NamedTuple

from parkgeo.sources.osm.tags import CAR_CLASSES, MOTORWAYS, ROADS, Tags

Mode = Literal["drive", "walk"]

_STREETS = ROADS - MOTORWAYS - {"service"}
_PATHS = {"footway", "pedestrian", "path", "steps", "service", "track", "cycleway"}
_CLOSED = {"no", "private", "agricultural", "forestry", "emergency", "bus", "psv", "military"}
_CAR_BARRIERS = {"bollard", "block", "jersey_barrier", "planter", "bus_trap", "cycle_barrier"}
_NO_PARKING = {"no", "separate", "no_parking", "no_stopping", "no_standing"}
# The most specific key decides.
_ACCESS_KEYS = {"drive": (*CAR_CLASSES, "access"), "walk": ("foot", "access")}


class Access(NamedTuple):
    forward: bool
    backward: bool
    street: bool
    """Whether meters can stand on it, as against a motorway or a footpath."""


def way_access(tags: Tags, mode: Mode) -> Access | None:
    """How a way may be travelled, or None if not at all."""
    highway = tags.get("highway")
    street = highway in _STREETS or (highway == "service" and _has_kerb_parking(tags))
    if tags.get("area") == "yes":
        return None
    if mode == "walk":
        # A street marked foot=no has its pavement mapped beside it.
        keys = ("access",) if street else _ACCESS_KEYS[mode]
        usable = (street or highway in _PATHS) and _permission(tags, keys) not in _CLOSED
        return Access(True, True, street) if usable else None
    if not (street or highway in MOTORWAYS) or _permission(tags, _ACCESS_KEYS[mode]) in _CLOSED:
        return None
    implied = highway == "motorway" or tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway", "yes" if implied else "no").lower()
    if oneway == "reversible":
        return None
    above_ground = tags.get("tunnel") != "yes"
    forward, backward = oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")
    return Access(forward, backward, street and above_ground)


def stops_cars(tags: Tags) -> bool:
    """Whether a node on a street is a barrier that a patrol car cannot pass."""
    permission = _permission(tags, _ACCESS_KEYS["drive"])
    if permission is None:
        return tags.get("barrier") in _CAR_BARRIERS
    return "barrier" in tags and permission in _CLOSED


def _permission(tags: Tags, keys: tuple[str, ...]) -> str | None:
    return next((tags[key] for key in keys if key in tags), None)


def _has_kerb_parking(tags: Tags) -> bool:
    return any(key.startswith("parking:") and tags[key] not in _NO_PARKING for key in tags)
