"""`parkgeo plan`."""

from pathlib import Path

import parkgeo
from parkgeo.cli import terminal
from parkgeo.cli.options import OutFolder, with_settings
from parkgeo.settings import Settings
from parkgeo.staging import require_writable


@with_settings()
def plan(settings: Settings, out: OutFolder = Path("parkgeo-plan")) -> None:
    """Plan patrols, and write a report, a map, GIS layers and each officer's sheet."""
    from parkgeo.outputs.common import cautions, plan_words
    from parkgeo.outputs.summary.rows import summary_rows
    from parkgeo.outputs.week import text as week_text

    require_writable(out)
    result = parkgeo.plan(settings)
    written = parkgeo.write_plan(result, out)
    terminal.say(f"\nPatrol plan for {result.name}")
    if week := result.week:
        terminal.show_table(week_text.SHIFT_HEADER, week_text.shift_rows(week))
        terminal.say("")
        terminal.show_table(("", ""), week_text.summary_rows(result, week))
        terminal.finish(written, *result.notes, *week_text.warnings(result, week))
        return
    terminal.show_table(("", ""), summary_rows(result))
    if result.other_patrol:
        terminal.say("")
        terminal.show_table(*plan_words.side_by_side(result))
    if result.present:
        terminal.say("")
        terminal.show_table(plan_words.COMPARISON_HEADER, plan_words.comparison(result))
    terminal.finish(written, *result.notes, *cautions.warnings(result))
