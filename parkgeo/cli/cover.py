"""`parkgeo cover`."""

from pathlib import Path
from typing import Annotated

import typer

import parkgeo
from parkgeo.cli import terminal


def cover(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder written by plan.")],
    absent: Annotated[
        list[str] | None, typer.Option(metavar="WHO", help="Who is off, by number or name: 3,7.")
    ] = None,
    day: Annotated[str | None, typer.Option(metavar="WEEKDAY", help="Default: today.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. Default: DIR/cover.")
    ] = None,
) -> None:
    """Say who covers for officers who are off today, and write their new cards."""
    from parkgeo.outputs.cover import text

    out = out or (folder.parent if folder.is_file() else folder) / "cover"
    result = parkgeo.cover(folder, absent or (), day=day, out=out)
    terminal.say("\n" + "\n".join(text.sentences(result)) + "\n")
    terminal.show_table(text.HEADER, text.table(result).to_numpy().tolist())
    terminal.finish(result.files)
