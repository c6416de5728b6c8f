"""comparison.html and comparison.json."""

import os
import re
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any
from urllib.parse import quote

from parkgeo.analysis.comparison.compared_plan import ComparedPlan
from parkgeo.analysis.comparison.result import Comparison
from parkgeo.analysis.comparison.tickets import TicketCheck
from parkgeo.outputs.common.templating import render
from parkgeo.outputs.comparison import drawing, tables, text
from parkgeo.outputs.summary.logs import log_figures
from parkgeo.settings import WEEKDAYS
from parkgeo.staging import write_files
from parkgeo.version import FORMAT_VERSION, __version__


def write_comparison(comparison: Comparison, out: str | Path, *, links: bool) -> dict[str, Path]:
    """With `links`, each card to print opens from the page."""
    page = render(
        "comparison/page.html",
        comparison=comparison,
        text=text,
        tables=tables,
        still=drawing.still(comparison),
        legend=drawing.CLASSES,
        links=_links(comparison, Path(out)) if links else {},
        version=__version__,
    )
    summary = _figures(comparison)
    return write_files(out, page=("comparison.html", page), summary=("comparison.json", summary))


def _links(comparison: Comparison, out: Path) -> dict[tuple[int, int], str]:
    """Return the address of each new card that is there, by officer and day."""
    plan, links = comparison.new, {}
    shifts = (plan.summary.get("week") or {}).get("shifts", ())
    first_days = {f"shift-{shift['name']}": shift["days"][0] for shift in shifts}
    for path in (plan.folder / "sheets").rglob("officer-*.html"):
        if not (officer := re.fullmatch(r"officer-(\d+)", path.stem)):
            continue
        day = first_days.get(path.parent.name, 1)
        if dated := re.fullmatch(rf"day-(\d+)-({'|'.join(WEEKDAYS)})", path.parent.name):
            day = WEEKDAYS.index(dated[2]) + 1 if plan.is_week else int(dated[1])
        with suppress(ValueError):  # On Windows, no relative path leads to another drive.
            address = Path(os.path.relpath(path.resolve(), out.resolve())).as_posix()
            links[int(officer[1]), day] = quote(address)
    return links


def _figures(comparison: Comparison) -> dict[str, Any]:
    blocks, people = comparison.blocks, comparison.people
    moves = blocks.moved[["block_id", "old_id", "street", "old_owner", "owner"]]
    cards = ("cards_to_print", "cards_unchanged", "cards_withdrawn")
    return {
        "format_version": FORMAT_VERSION,
        "parkgeo_version": __version__,
        "old": _about(comparison.old),
        "new": _about(comparison.new),
        "figures": {n: c._asdict() | {"change": c.change} for n, c in comparison.figures.items()},
        "settings": [asdict(change) for change in comparison.settings],
        "input_files": [asdict(change) for change in comparison.input_files],
        "blocks_added": comparison.blocks_added,
        "blocks_removed": comparison.blocks_removed,
        "blocks_moved": comparison.blocks_moved,
        "blocks_renumbered": blocks.renumbered,
        "moves": moves.rename(columns={"old_owner": "from", "owner": "to"})
        .fillna("")
        .to_dict("records"),
        "successors": blocks.successors,
        "steps": {
            "old": blocks.old_steps,
            "surviving": blocks.surviving_steps,
            "share": blocks.surviving_share,
        },
        **{name: [asdict(card) for card in getattr(comparison, name)] for name in cards},
        "people": people
        and [
            {"officer": person.officer, "name": person.name}
            | {
                which: {WEEKDAYS[day]: str(hours) for day, hours in week.items()}
                for which, week in (("old", person.old), ("new", person.new))
            }
            for person in people
        ],
        "tickets": comparison.tickets and _tickets(comparison.tickets),
        "warnings": text.cautions(comparison),
    }


def _about(plan: ComparedPlan) -> dict[str, Any]:
    return {
        "name": plan.summary["name"],
        "patrol": f"{plan.unit}s",
        "made": plan.summary.get("made"),
    }


def _tickets(check: TicketCheck) -> dict[str, Any]:
    return {
        "days": len(check.dates),
        **{
            n: getattr(check, n)
            for n in ("predicted", "observed", "other_offense", "silent_blocks")
        },
        "by_beat": check.by_owner.rename(columns={"owner": "name"}).to_dict("records"),
        "logs": log_figures(check.logs),
    }
