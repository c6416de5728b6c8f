"""Which OSM objects a plan has a use for."""

from collections.abc import Mapping

from parkgeo.sources.street_map import Feature

Tags = Mapping[str, str]

_CLASSES = ("motorway", "trunk", "primary", "secondary", "tertiary")
ROADS = frozenset((*_CLASSES, *(f"{name}_link" for name in _CLASSES))) | {
    "unclassified",
    "residential",
    "living_street",
    "service",
    "road",
}
"""The values of highway that are built for cars."""
MOTORWAYS = frozenset(("motorway", "motorway_link"))
CAR_CLASSES = ("motorcar", "motor_vehicle", "vehicle")
"""The classes of vehicle that a car is in, most specific first."""

PARKING_AMENITIES = ("parking", "parking_space")
EATING_AMENITIES = ("restaurant", "cafe", "bar", "pub", "fast_food", "ice_cream", "food_court")
FEATURE_KEYS = ("amenity", "vending", "shop", "barrier")
"""Every feature has one of these keys, so a reader may pass over objects that have none."""


def values(tags: Tags, key: str) -> set[str]:
    """The values of a tag that may hold several, such as "ticket;residents"."""
    return {value.strip() for value in tags.get(key, "").split(";")} - {""}


def is_parking(tags: Tags) -> bool:
    return tags.get("amenity") in PARKING_AMENITIES


def is_ticket_machine(tags: Tags) -> bool:
    return tags.get("amenity") == "vending_machine" and "parking_tickets" in values(tags, "vending")


def is_business(tags: Tags) -> bool:
    return tags.get("shop", "no") not in ("no", "vacant") or tags.get("amenity") in EATING_AMENITIES


def is_commercial(feature: Feature) -> bool:
    """Whether this is a shop, restaurant, cafe or bar. Its geometry is then a point."""
    return is_business(feature.tags) and not is_parking(feature.tags)


def is_feature(tags: Tags) -> bool:
    """Whether a node, way or multipolygon with these tags is kept as a feature."""
    return is_parking(tags) or is_ticket_machine(tags) or is_business(tags)


def is_feature_node(tags: Tags) -> bool:
    return "barrier" in tags or is_feature(tags)


def is_area_relation(tags: Tags) -> bool:
    return tags.get("type") == "multipolygon" and is_feature(tags)


def is_restriction(tags: Tags) -> bool:
    return tags.get("type") in ("restriction", "restriction:motorcar", "restriction:motor_vehicle")
