"""`parkgeo plan`."""

from contextlib import nullcontext
from pathlib import Path

import parkgeo
from parkgeo import cores
from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.errands import standing_by
from parkgeo.notes import is_routine
from parkgeo.settings import Settings
from parkgeo.staging import require_writable


@with_settings()
def plan(settings: Settings, out: OutFolder = Path("parkgeo-plan")) -> None:
    """Plan patrols, and write a report, a map, GIS layers and each officer's sheet."""
    whole = settings
    if settings.revise:
        from parkgeo.pipeline.revision.settings import with_stored_settings

        whole = with_stored_settings(settings)
    require_writable(out, "week" if whole.week else "plan", whole.input_files)
    cores.limit_to(whole.cores)
    # A second core loads the libraries for writing, while the first loads those for reading.
    with standing_by("parkgeo.outputs.plan_files") if cores.allowed() > 1 else nullcontext():
        result = parkgeo.plan(settings)
        written = parkgeo.write_plan(result, out)

    from parkgeo.outputs.summary import ending

    opening, figures = ending.answer(result)
    terminal.say(f"\n{opening}")
    terminal.show_table(("", "", ""), figures)
    terminal.say("")
    for note in filter(is_routine, result.notes):
        terminal.aside(note)
    for text in ending.to_check(result):
        terminal.warn(text)
    terminal.say(f"\n{ending.to_open(written)}")
    terminal.result(files={role: str(path) for role, path in written.items()})
