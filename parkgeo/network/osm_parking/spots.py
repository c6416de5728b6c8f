"""Spots to park or pay, each with its terms and its number of spaces."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from shapely.geometry.base import BaseGeometry

from parkgeo.sources.osm.measure import EARTH, area_m2
from parkgeo.sources.osm.schemes import area_tags, kerb_tags, may_have_paid_kerbs
from parkgeo.sources.osm.tags import Tags
from parkgeo.sources.osm.terms import Terms, read_terms
from parkgeo.sources.street_map import Feature, StreetMap

KERB_M_PER_SPACE = {"parallel": 5.2, "diagonal": 3.1, "perpendicular": 2.5}
BAY_M2_PER_SPACE = 12.0
LOT_M2_PER_SPACE = 28.0
"""With its share of the aisles."""
MAX_LOT_SPACES = 500
"""A fairground's or airport's lot would take longer to check than a whole tour may last."""

_ON_STREET = {"street_side", "lane", "on_kerb", "half_on_kerb", "shoulder", "layby", "lay_by"}
_ON_STREET |= {"street", "on_street", "inline", "parallel", "diagonal", "perpendicular"}
_NO_ROOM = "tagged with a fee, but also as having no parking"
_GARAGES = {"multi-storey", "underground", "rooftop", "garage", "garages", "garage_boxes"}
_GARAGES |= {"carports", "sheds"}


@dataclass(frozen=True, eq=False)
class Spot:
    id: str
    form: Literal["kerb", "bay", "space", "lot", "machine"]
    geometry: BaseGeometry
    tags: Tags
    """In the unprefixed keys of schemes.py."""
    terms: Terms | None
    """Missing unless the spot is known to be paid."""
    spaces: float | None = None
    street: str | None = None
    side: str | None = None
    skip_reason: str | None = None

    @property
    def is_used(self) -> bool:
        return self.terms is not None and not (self.skip_reason or self.terms.skip_reason)

    @property
    def counted(self) -> bool:
        """Whether a mapper counted the spaces."""
        return self.form == "space" or _capacity(self.tags) is not None


def kerb_spots(street_map: StreetMap) -> Iterator[Spot]:
    """The paid sides of streets. The pieces of a way share its capacity by length."""
    pieces = [
        (way, street_map.line(way)) for way in street_map.ways if may_have_paid_kerbs(way.tags)
    ]
    way_m: dict[int, float] = defaultdict(float)
    for way, line in pieces:
        way_m[way.id] += EARTH.geometry_length(line)
    for way, line in pieces:
        kerb_m = EARTH.geometry_length(line)
        for side in ("left", "right"):
            tags = kerb_tags(way.tags, side)
            if not kerb_m or not (terms := read_terms(tags)):
                continue
            capacity = _capacity(tags)
            share = kerb_m / way_m[way.id]
            spaces = _along(kerb_m, tags) if capacity is None else capacity * share
            name = f"way/{way.id}:{side}"
            reason = _NO_ROOM if spaces == 0 or tags.get("parking") == "no" else None
            yield Spot(name, "kerb", line, tags, terms, spaces, way.tags.get("name"), side, reason)


def area_spot(feature: Feature) -> Spot:
    """A car park, street-side bay or single space, whether paid or not."""
    tags, shape = area_tags(feature.tags), feature.geometry
    form: Literal["bay", "space", "lot"] = "bay" if tags.get("parking") in _ON_STREET else "lot"
    spaces: float | None = _capacity(tags)
    if tags["amenity"] == "parking_space":
        form, spaces = "space", 1 if spaces is None else spaces
    elif spaces is None and shape.area:
        each_m2 = BAY_M2_PER_SPACE if form == "bay" else LOT_M2_PER_SPACE
        spaces = max(1, round(area_m2(shape) / each_m2))
    elif spaces is None and form == "bay":
        spaces = _along(EARTH.geometry_length(shape), tags)
    reason = None
    if tags.get("parking") in _GARAGES or (form == "lot" and tags.get("building", "no") != "no"):
        reason = "a garage, which street patrols do not cover"
    elif spaces is None:
        reason = "a car park with no capacity or outline to give its size"
    elif spaces == 0:
        reason = _NO_ROOM
    elif form == "lot" and spaces > MAX_LOT_SPACES:
        reason = f"a car park of over {MAX_LOT_SPACES} spaces, too large for a stop on a patrol"
    return Spot(feature.id, form, shape, tags, read_terms(tags), spaces, skip_reason=reason)


def machine_spot(feature: Feature) -> Spot:
    """A ticket machine, which says that parking nearby is paid but not how much of it there is."""
    tags = {**feature.tags, "fee": "yes"}
    # Mappers put the paid hours on a machine as its opening hours.
    if "opening_hours" in tags and "fee:conditional" not in tags:
        tags["fee:times"] = tags["opening_hours"]
    point = feature.geometry.representative_point()
    return Spot(feature.id, "machine", point, tags, read_terms(tags))


def _capacity(tags: Tags) -> int | None:
    number = re.fullmatch(r"(?:~|ca\.?)? *(\d{1,5})\+?", tags.get("capacity", "").strip())
    return int(number[1]) if number else None


def _along(kerb_m: float, tags: Tags) -> float:
    each_m = KERB_M_PER_SPACE.get(tags.get("orientation", ""), KERB_M_PER_SPACE["parallel"])
    return max(1, round(kerb_m / each_m))
