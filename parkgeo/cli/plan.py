"""`parkgeo plan`."""

from contextlib import nullcontext
from itertools import filterfalse
from pathlib import Path

import parkgeo
from parkgeo import cores
from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.errands import standing_by
from parkgeo.notes import is_caution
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

    from parkgeo.outputs.common import cautions, plan_words
    from parkgeo.outputs.report import today as today_text
    from parkgeo.outputs.summary.rows import summary_rows
    from parkgeo.outputs.week import text as week_text

    terminal.say(f"\nPatrol plan for {result.name}")
    for note in filter(is_caution, result.notes):
        terminal.warn(note)
    if result.today:
        terminal.show_table(today_text.HEADER, today_text.rows(result))
        terminal.say(f"\n{today_text.main_cause(result)}\n")
    if week := result.week:
        terminal.show_table(week_text.SHIFT_HEADER, week_text.shift_rows(week))
        terminal.say("")
        terminal.show_table(("", ""), week_text.summary_rows(result, week))
    else:
        terminal.show_table(("", ""), summary_rows(result))
        terminal.say("")
        terminal.show_table(*plan_words.side_by_side(result))
    if result.present:
        terminal.say("")
        terminal.show_table(plan_words.COMPARISON_HEADER, plan_words.comparison(result))
    terminal.finish(written, *filterfalse(is_caution, result.notes), *cautions.warnings(result))
