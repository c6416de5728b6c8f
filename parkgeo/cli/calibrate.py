"""`parkgeo calibrate`."""

from pathlib import Path

import parkgeo
from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.settings import Settings
from parkgeo.staging import require_writable

_OF_TODAY = (
    "present_frequency",
    "beats",
    "mean_stay",
    "mode",
    "each_side",
    "shift",
    "day",
    "title",
    "price",
    "fallback_price",
    "currency",
    "fine",
    "wage",
)


@with_settings(only=("Place", "Meters", "Records", *_OF_TODAY), without=("demand",))
def calibrate(settings: Settings, out: OutFolder = Path("parkgeo-plan")) -> None:
    """Measure occupancy, stays and violations by block and hour from the city's records."""
    from parkgeo.outputs.calibration import text
    from parkgeo.outputs.calibration.files import write_calibration
    from parkgeo.outputs.common import input_words, words

    require_writable(out, "calibrate", settings.input_files)
    result = parkgeo.calibrate(settings)
    written = write_calibration(result, out)
    terminal.say(f"\nWhat drivers do: {result.name}, {words.extent(result.sites.blocks)}")
    terminal.show_table(input_words.LOG_HEADER, input_words.log_rows(result.logs))
    terminal.say("")
    assumed = [(label, "", "", how) for label, how in text.assumptions(result)]
    terminal.show_table(text.header(result), [*text.rows(result), *assumed])
    terminal.say(f"\n{text.meaning(result)}")
    terminal.finish(written, *text.notes(result))
