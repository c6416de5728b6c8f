"""What the reading of the meters leaves open."""

from parkgeo.errors import InputError
from parkgeo.settings import Settings
from parkgeo.sources.meter_table import Meters


def doubts_about(meters: Meters, settings: Settings) -> tuple[str, ...]:
    """The largest effect first. With `strict`, any of them ends the run."""
    texts = tuple(doubt.text for doubt in sorted(meters.doubts, key=lambda doubt: -doubt.effect))
    if texts and settings.strict:
        raise InputError("\n".join(("--strict stops at a doubt about the meters.", *texts)))
    return texts
