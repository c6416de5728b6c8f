"""Translate both parking schemes, on streets and on areas, into one set of unprefixed keys.

The keys are those of a separately mapped bay: parking, orientation, capacity, access, fee,
fee:conditional, charge, maxstay and so on.
"""

from parkgeo.sources.osm.conditional import split_conditional
from parkgeo.sources.osm.tags import CAR_CLASSES, Tags, values

_OLD_ORIENTATIONS = {"inline": "parallel", "orthogonal": "perpendicular"} | {
    name: name for name in ("parallel", "diagonal", "perpendicular")
}
_OLD_POSITIONS = dict.fromkeys(
    ("no", "no_parking", "no_standing", "no_stopping", "fire_lane"), "no"
)
_OLD_POSITIONS |= dict.fromkeys(("separate", "drawn_separately"), "separate")
_CARS = {"car", *CAR_CLASSES}


def may_have_paid_kerbs(tags: Tags) -> bool:
    """A quick test that spares most streets the full reading."""
    return any(
        key.startswith("parking:") and (":fee" in key or ":charge" in key or "ticket" in value)
        for key, value in tags.items()
    )


def kerb_tags(tags: Tags, side: str) -> dict[str, str]:
    """What a street's tags say of its left or right kerb. A side wins over both, new over old."""
    lane = _below(tags, "parking:lane", "parking:lane:both", f"parking:lane:{side}")
    if tags.get("parking:lane") in ("left", "right") and tags["parking:lane"] != side:
        lane[""] = tags.get(f"parking:lane:{side}", "no")
    condition = _below(tags, "parking:condition")
    for part in ("both", side):
        condition |= _below(tags, f"parking:condition:{part}")
    if "condition" in lane:
        condition.setdefault("", lane["condition"])
    merged = _from_old_lane(lane) | _from_old_condition(condition)

    both, own = _below(tags, "parking:both"), _below(tags, f"parking:{side}")
    for new in (_below(tags, "parking:fee", into="fee"), both, own):
        if new.get("fee") == "no":  # Hours for both sides do not make a free side a paid one.
            merged.pop("fee:conditional", None)
        merged |= {key or "parking": value for key, value in new.items()}
    return merged


def area_tags(tags: Tags) -> dict[str, str]:
    """What the tags of a car park or bay say."""
    old = _from_old_condition(_below(tags, "parking:condition", "parking:condition:area"))
    # fee=no overrules the old keys, but fee=yes only repeats them and must not widen their hours.
    if tags.get("fee", "yes") != "yes":
        old.pop("fee:conditional", None)
    elif "fee" in tags and old.get("fee") == "no" and "yes @" in old.get("fee:conditional", ""):
        tags = {key: value for key, value in tags.items() if key != "fee"}
    orientation = tags.get("parking:orientation") or tags.get("parking:area") or tags.get("parking")
    return _from_old_lane({"": orientation or ""}) | old | dict(tags)


def _below(tags: Tags, *prefixes: str, into: str = "") -> dict[str, str]:
    """The tags under each prefix without it, later prefixes winning; "" is the prefix's own."""
    return {
        (into + key.removeprefix(prefix)).lstrip(":"): value
        for prefix in prefixes
        for key, value in tags.items()
        if key == prefix or key.startswith(prefix + ":")
    }


def _from_old_lane(lane: Tags) -> dict[str, str]:
    kind = lane.get("", "")
    found = {
        "parking": _OLD_POSITIONS.get(kind),
        "orientation": _OLD_ORIENTATIONS.get(kind),
        "capacity": lane.get("capacity"),
    }
    return {key: value for key, value in found.items() if value}


def _from_old_condition(condition: Tags) -> dict[str, str]:
    def fee(text: str) -> str:
        return "yes" if "ticket" in values({"": text}, "") else "no"

    found = {key: condition[key] for key in ("maxstay", "maxstay:conditional") if key in condition}
    if "default" in condition:
        found["fee"] = fee(condition["default"])
    rules = []
    for number in ("", "2", "3", "4"):
        part = _below(condition, number) if number else condition
        if "" not in part:
            continue
        paid = fee(part[""])
        if "vehicles" in part and not values(part, "vehicles") & _CARS:
            if number or paid == "no":
                continue
            found["motorcar"] = "no"
        if "time_interval" in part:
            rules.append((paid, part["time_interval"]))
        elif paid == "yes" or not number:
            found["fee"] = paid
        if paid == "yes" and "maxstay" in part:
            found["maxstay"] = part["maxstay"]
    rules += [(fee(v), when) for v, when in split_conditional(condition.get("conditional", ""))]
    if rules:
        found.setdefault("fee", "no")
        found["fee:conditional"] = "; ".join(f"{paid} @ ({when})" for paid, when in rules)
    return found
