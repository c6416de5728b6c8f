"""`parkgeo compare`."""

from pathlib import Path
from typing import Annotated

import typer

import parkgeo
from parkgeo.cli import terminal
from parkgeo.cli.options import with_settings
from parkgeo.settings import Settings, group


@with_settings(only=("Records",))
def compare(
    settings: Settings,
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The folder of the earlier plan.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The folder of the later plan.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: NEW.")
    ] = None,
) -> None:
    """Show what changed between two plans, and with --records check the new one's tickets."""
    from parkgeo.outputs.comparison import tables, text

    given = {n: getattr(settings, n) for n in settings.model_fields_set if group(n) == "Records"}
    out = out or (new.parent if new.is_file() else new)
    result = parkgeo.compare(old, new, out=out, **given)
    terminal.say(f"\n{text.verdict(result)} {text.steps(result)}\n")
    terminal.show_table(tables.FIGURE_HEADER, tables.figures(result))
    notes = text.cautions(result)
    if result.tickets:
        terminal.say(f"\n{text.tickets(result.tickets)}\n")
        terminal.show_table(*tables.tickets(result, result.tickets))
        notes += text.ticket_cautions(result, result.tickets)
    terminal.finish(result.files, *notes)
