"""For each officer and day, a sheet or card to print. And a roster."""

from itertools import groupby
from pathlib import Path
from typing import Any

from markupsafe import Markup

from parkgeo.outputs.common.templating import render
from parkgeo.outputs.sheets import wording
from parkgeo.outputs.sheets.atlas import Atlas
from parkgeo.outputs.sheets.card import beat_card
from parkgeo.outputs.sheets.days import Sheet, officer_days
from parkgeo.pipeline.plan import Plan
from parkgeo.settings.notation import clock


def write_sheets(plan: Plan, folder: Path) -> None:
    sheets, atlas = list(officer_days(plan)), Atlas(plan)
    beats = {} if plan.beats is None else {beat.beat_id: beat for beat in plan.beats.itertuples()}
    for _, of_day in groupby(sheets, lambda sheet: sheet.day):
        bodies = []
        for sheet in of_day:
            path = folder / sheet.path
            path.parent.mkdir(parents=True, exist_ok=True)
            bodies.append(Markup(_body(plan, atlas, sheet, beats.get(sheet.beat_id))))
            _write_page(path.with_suffix(".html"), f"{sheet.title}, {sheet.date}", bodies[-1:])
        _write_page(path.with_name("all.html"), f"All officers, {sheet.date}", bodies)
    roster = render("sheets/index.html", plan=plan, sheets=sheets, beats=beats, clock=clock)
    (folder / "index.html").write_text(roster, encoding="utf-8")


def _body(plan: Plan, atlas: Atlas, sheet: Sheet, beat: Any) -> str:
    """A route sheet, or with a beat a card."""
    shared = {"plan": plan, "atlas": atlas, "sheet": sheet, "wording": wording}
    if beat is None:
        return render("sheets/sheet.html", **shared)
    return render("sheets/card.html", card=beat_card(atlas, beat, sheet), **shared)


def _write_page(path: Path, title: str, bodies: list[Markup]) -> None:
    path.write_text(render("sheets/page.html", title=title, bodies=bodies), encoding="utf-8")
