"""Settings that were given and have no part in the run that the others ask for.

They are taken out before planning, so that no step half obeys them, and each gets a note.
"""

from collections.abc import Iterator, Sequence

from parkgeo.notes import Kind, Note
from parkgeo.settings.fields import Settings, flag
from parkgeo.settings.tiles import KEY, needs_website, without_key

_OF_ROUTES = ("net_cost", "mixed_rounds", "max_routes", "max_tour_minutes", "max_tour_miles")
_OF_CHOSEN_SHIFTS = ("shortest_shift", "longest_shift", "max_shifts")
_OF_A_ROSTER = ("rest_hours", "work_weeks", "staff_names", "roster_from")


def settings_in_effect(settings: Settings) -> tuple[Settings, list[str], list[Note]]:
    """Return the settings that a plan uses, the names of the others, and notes on those."""
    left_out: list[str] = []
    notes = []
    for reason, names in _not_used(settings):
        if asked := [name for name in names if _is_asked_for(settings, name)]:
            left_out += asked
            notes.append(unused_note(reason, asked))
    settings = settings.changed(**dict.fromkeys(left_out))
    for name, use in _partly_used(settings):
        if _is_asked_for(settings, name):
            notes.append(Note(Kind.PARTLY_USED_SETTING, flag=flag(name), use=use))
    return settings, left_out, notes


def unused_note(reason: str, names: Sequence[str]) -> Note:
    *others, last = ("--no-guess" if name == "guess" else flag(name) for name in names)
    flags, was = (f"{', '.join(others)} and {last}", "were") if others else (last, "was")
    return Note(Kind.UNUSED_SETTING, reason=reason, flags=flags, was=was)


def _not_used(settings: Settings) -> Iterator[tuple[str, Sequence[str]]]:
    """Yield each reason that holds, with the settings that it leaves without effect."""
    if settings.patrol == "beats":
        # Present beats are scored as routes, by the solver.
        names = _OF_ROUTES if settings.beats else (*_OF_ROUTES, "solver")
        yield "This is a plan of beats and not of routes", names
    else:
        yield "This is a plan of routes, which all start at the depot", ["lift_mph"]
        yield "This is a plan of routes and not of beats", ["together", "districts"]
    if settings.week:
        yield "A week has its own days", ["day", "days", "days_per_year"]
    else:
        yield "This is one shift and not a --week", [*_OF_CHOSEN_SHIFTS, *_OF_A_ROSTER]
    if settings.shifts:
        yield "The week has the --shifts given", _OF_CHOSEN_SHIFTS
    elif settings.work_weeks:
        yield "Shifts are as long as the --work-weeks given", ["shortest_shift", "longest_shift"]
    if not settings.records:
        yield "There are no --records", ["record_columns", "timezone", "date_order", "offences"]
    if not settings.meters:
        columns = [] if settings.paid_zone else ["columns"]
        yield "There is no --meters file", ["layer", *columns, "join"]
    if not (settings.meters or settings.streets or settings.paid_zone):
        yield "There is no --meters file", ["vocabulary"]
    if not (settings.meters or settings.records):
        yield "There is no --meters file", ["crs"]
    if settings.meters or settings.paid_zone or not settings.city:
        yield "Meters are guessed only for a --city with none given", ["guess"]
    if settings.given("price"):
        yield "Every meter has the --price given", ["fallback_price"]
    if settings.cost_per_mile:
        yield "The whole cost of a mile is set", ["vehicle_cost_per_mile"]


def _partly_used(settings: Settings) -> Iterator[tuple[str, str]]:
    """Yield the settings that do less than their names suggest, and what they still do."""
    if settings.patrol == "beats":
        yield "frequencies", "only caps how often a beat is looped, as beats can have any frequency"
    elif settings.week:
        yield (
            "frequencies",
            "sorts blocks into routes, which then follow the hour within that range",
        )
    if settings.week:
        yield "shift", "only stands in for meters' missing hours. A week takes its own as --shifts"
    if not (settings.each_side and settings.mode == "drive"):
        yield "driving_side", "changes only the sheets' maps, unless officers drive --each-side"
    if settings.tiles and KEY in without_key(settings.tiles):
        yield (
            "tiles",
            "needs a key, which is left out of every file because people share them. Paste it "
            'into the map, under "Online background". For the public, give an address with no key',
        )
    elif settings.tiles and needs_website(settings.tiles):
        yield (
            "tiles",
            "shows only when the map is on a website, as OpenStreetMap refuses pages that are "
            "opened from disk. Publish the page, or give another provider's address",
        )


def _is_asked_for(settings: Settings, name: str) -> bool:
    """A switch that is left as it stands, or an empty list, asks for nothing."""
    value, default = getattr(settings, name), Settings.model_fields[name].default
    return settings.given(name) and not (
        isinstance(value, bool | dict | tuple) and value == default
    )
