"""The settings of a revision: those of the stored plan, under any that are given now."""

from pathlib import Path
from typing import Any

from parkgeo.errors import InputError
from parkgeo.pipeline.revision.earlier import EarlierPlan
from parkgeo.settings import Settings, flag
from parkgeo.settings.fields import EXCLUSIVE
from parkgeo.settings.notation import file_of
from parkgeo.sources.drawn_beats import draws_beats

_NO_FILE = Path("none")
_OF_A_WEEK = ("shifts", "staff", "present_staff")


def with_stored_settings(asked: Settings) -> Settings:
    """A file that is given as "none" is one that the stored plan had, and this one is not to."""
    if not asked.revise:
        return asked
    earlier, given = (
        EarlierPlan.read(asked.revise),
        {n: getattr(asked, n) for n in asked.model_fields_set},
    )
    replaced = {name for pair in EXCLUSIVE if any(given.get(n) for n in pair) for name in pair}
    replaced |= set(_OF_A_WEEK if given.get("week") is False else ())
    stored = {n: v for n, v in _stored(earlier).items() if n not in {*replaced, *given, "revise"}}
    for name, value in stored.items():
        for path in value if isinstance(value, list) else [value]:
            if isinstance(path, Path) and not file_of(path).exists():
                raise InputError(
                    f"The plan in {earlier.folder} was made with {flag(name)} {path}, which is not "
                    f"there now. Give {flag(name)} again, or {flag(name)} none to do without it."
                )
    return Settings(**stored | {n: v for n, v in given.items() if v not in (_NO_FILE, (_NO_FILE,))})


def at_stored_depot(settings: Settings) -> Settings:
    """A depot that was only put in the middle of the blocks must not move when they change."""
    if not settings.revise or settings.depot:
        return settings
    point = EarlierPlan.read(settings.revise).layer("depot", "geometry").geometry.iloc[0]
    return settings.changed(depot=(point.y, point.x))


def _stored(earlier: EarlierPlan) -> dict[str, Any]:
    """Beats that were drawn by hand are now the plan's own, and have fixed its staff."""
    given, beats = dict(earlier.given), earlier.given.get("beats")
    if (
        given.get("patrol") == "beats"
        and beats
        and (not file_of(beats).exists() or draws_beats(beats))
    ):
        del given["beats"]
        if not given.get("staff"):
            given["officers"] = len(earlier.layer("beats", "beat_id")["beat_id"].unique())
    return given
