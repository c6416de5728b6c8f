"""Which OSM ways an officer may use, in which direction, and whether meters stand on them."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from parkgeo.network.conditions import ALL_WEEK, PatrolHours, values_during
from parkgeo.sources.osm.conditional import rules_of
from parkgeo.sources.osm.tags import CAR_CLASSES, MOTORWAYS, ROADS, Tags
from parkgeo.sources.street_map import TurnRestriction

Mode = Literal["drive", "walk"]

_STREETS = ROADS - MOTORWAYS - {"service"}
_PATHS = {"footway", "pedestrian", "path", "steps", "service", "track", "cycleway"}
_CLOSED = {"no", "private", "agricultural", "forestry", "emergency", "bus", "psv", "military"}
_CLOSED |= {"delivery", "taxi", "goods", "hgv"}
_CAR_BARRIERS = {"bollard", "block", "jersey_barrier", "planter", "bus_trap", "cycle_barrier"}
_NO_PARKING = {"no", "separate", "no_parking", "no_stopping", "no_standing"}
_AS_DRAWN, _AGAINST = {"yes", "true", "1"}, {"-1", "reverse"}

# The most specific key decides.
_CAR_KEYS, _FOOT_KEYS = (*CAR_CLASSES, "access"), ("foot", "access")
_ONEWAY_KEYS = (*(f"oneway:{vehicle}" for vehicle in CAR_CLASSES), "oneway")
_FORWARD_KEYS, _BACKWARD_KEYS = (
    tuple(name for key in _CAR_KEYS for name in (f"{key}:{direction}", key))
    for direction in ("forward", "backward")
)


class Access(NamedTuple):
    forward: bool
    backward: bool
    street: bool
    """Whether meters can stand on it, as against a motorway or a footpath."""
    pedestrian: bool = False
    closure: str = ""
    """What a public street is, if it can be travelled in neither direction in these hours."""


@dataclass(frozen=True)
class Traveller:
    """An officer, as the rules of the road see one."""

    mode: Mode
    hours: PatrolHours = ALL_WEEK

    def access(self, tags: Tags) -> Access | None:
        """How a way may be travelled, or None if it is no part of the network."""
        if tags.get("area") == "yes":
            return None
        return self._on_foot(tags) if self.mode == "walk" else self._by_car(tags)

    def is_stopped_by(self, tags: Tags) -> bool:
        """Whether a node on a way is a barrier that cannot be passed."""
        barrier = tags.get("barrier")
        if barrier is None:
            return False
        if self.mode == "walk":
            return not self._may(tags, _FOOT_KEYS if barrier == "gate" else ("foot",))
        return not self._may(tags, _CAR_KEYS, "no" if barrier in _CAR_BARRIERS else "yes")

    def is_bound_by(self, restriction: TurnRestriction) -> bool:
        return self.mode == "drive" and "yes" in values_during(restriction.hours, self.hours, "no")

    def _on_foot(self, tags: Tags) -> Access | None:
        highway = tags["highway"]
        if not (highway in _STREETS or highway in _PATHS):
            return None
        pedestrian = highway == "pedestrian"
        street = (pedestrian and not _is_tunnel(tags)) or has_kerbs(tags)
        # A street marked foot=no has its pavement mapped beside it, unless it says otherwise.
        has_pavement = has_kerbs(tags) and tags.get("sidewalk") not in ("no", "none")
        if has_pavement and tags.get("foot") in _CLOSED and tags.get("expressway") != "yes":
            tags = {key: value for key, value in tags.items() if key != "foot"}
        if self._may(tags, _FOOT_KEYS, "no" if tags.get("motorroad") == "yes" else "yes"):
            return Access(True, True, street, pedestrian)
        if street and _is_timed(tags, _FOOT_KEYS):
            return Access(False, False, True, pedestrian, "a street closed during the shift")
        return None

    def _by_car(self, tags: Tags) -> Access | None:
        highway = tags["highway"]
        if highway not in ROADS or (highway == "service" and not _has_kerb_parking(tags)):
            return None
        implied = highway == "motorway" or tags.get("junction") in ("roundabout", "circular")
        oneway = values_during(rules_of(tags, _ONEWAY_KEYS), self.hours, "yes" if implied else "no")
        flows = not oneway & {*_AGAINST, "reversible"}, not oneway & {*_AS_DRAWN, "reversible"}
        allowed = self._may(tags, _FORWARD_KEYS), self._may(tags, _BACKWARD_KEYS)
        forward, backward, street = (
            flows[0] and allowed[0],
            flows[1] and allowed[1],
            has_kerbs(tags),
        )
        if forward or backward:
            return Access(forward, backward, street)
        if any(allowed) and not any(flows):
            return Access(False, False, street, closure="a street whose direction is reversible")
        if _is_timed(tags, (*_FORWARD_KEYS, *_BACKWARD_KEYS)):
            return Access(False, False, street, closure="a street closed to cars during the shift")
        return None

    def _may(self, tags: Tags, keys: tuple[str, ...], default: str = "yes") -> bool:
        """Whether the way is open throughout, since a route is the same at every hour."""
        permissions = values_during(rules_of(tags, keys), self.hours, default)
        return not any(_CLOSED.issuperset(map(str.strip, p.split(";"))) for p in permissions)


def has_kerbs(tags: Tags) -> bool:
    """Whether a way is a road that cars could park along."""
    if _is_tunnel(tags):
        return False
    if tags["highway"] == "service" or tags.get("motorroad") == "yes":
        return _has_kerb_parking(tags)
    return tags["highway"] in _STREETS


def is_flyover(tags: Tags) -> bool:
    """Whether a road passes over or beside the streets, whose meters are not its own."""
    raised = tags.get("bridge", "no") != "no" or tags.get("layer", "").lstrip("+0").isdecimal()
    fast = tags.get("expressway") == "yes" or tags["highway"] == "trunk_link"
    return (raised or fast) and not _has_kerb_parking(tags)


def _is_tunnel(tags: Tags) -> bool:
    return tags.get("tunnel") == "yes"


def _is_timed(tags: Tags, keys: tuple[str, ...]) -> bool:
    return any(condition for _, condition in rules_of(tags, keys))


def _has_kerb_parking(tags: Tags) -> bool:
    return any(key.startswith("parking:") and tags[key] not in _NO_PARKING for key in tags)
