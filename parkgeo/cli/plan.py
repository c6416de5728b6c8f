"""`parkgeo plan`."""

from pathlib import Path
from typing import TYPE_CHECKING

from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.files import require_writable
from parkgeo.settings import Settings

if TYPE_CHECKING:
    from parkgeo.result import Plan


@with_settings()
def plan(settings: Settings, out: OutFolder = Path("parkgeo-plan")) -> None:
    """Plan patrols, and write a report, a map, GIS layers and each officer's sheet."""
    from parkgeo import planning
    from parkgeo.outputs.folder import write_plan

    require_writable(out)
    result = planning.plan(settings)
    written = write_plan(result, out)
    _summarise(result)
    terminal.report_written(out, written)


def _summarise(result: "Plan") -> None:
    from parkgeo.outputs import words

    terminal.say(f"\nPatrol plan for {result.name}")
    terminal.show_table(("", ""), words.summary_rows(result))
    if result.present:
        terminal.say("")
        terminal.show_table(words.COMPARISON_HEADER, words.comparison(result))
    for text in (*result.notes, *words.warnings(result)):
        terminal.warn(text)
