"""What changed from one plan to the next."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack

from parkgeo.analysis.comparison.blocks import BlockChanges
from parkgeo.analysis.comparison.cards import card_changes, hours_changes
from parkgeo.analysis.comparison.compared_plan import ComparedPlan
from parkgeo.analysis.comparison.inputs import file_changes, setting_changes
from parkgeo.analysis.comparison.result import Comparison
from parkgeo.analysis.comparison.tickets import TicketCheck, check_tickets
from parkgeo.errors import InputError
from parkgeo.outputs.comparison.files import write_comparison
from parkgeo.outputs.plan_folder import write_plan
from parkgeo.pipeline.plan import Plan
from parkgeo.pipeline.today.evidence import sites_of
from parkgeo.progress import step
from parkgeo.settings import Settings
from parkgeo.settings.keywords import Keywords
from parkgeo.sources.stored_plan import read_located, read_plans
from parkgeo.staging import require_writable


def compare(
    old: Plan | str | Path,
    new: Plan | str | Path,
    *,
    out: str | Path | None = None,
    **values: Unpack[Keywords],
) -> Comparison:
    """Compare two plans, or the folders of two, and write the page into `out` if it is given.

    With `records`, and any settings that say how to read them, also set the new plan's predicted
    tickets against those of the log.
    """
    asked = Settings(**values)
    require_writable(out, "compare", asked.input_files)
    with TemporaryDirectory(prefix="parkgeo-") as scratch:
        before, now = (
            _stored(old, Path(scratch, "old plan")),
            _stored(new, Path(scratch, "new plan")),
        )
        step(20, "Comparing the plans")
        blocks = BlockChanges.of(before, now)
        if blocks.kept.empty:
            raise InputError(
                f"{before.summary['name']} and {now.summary['name']} have no block in common. "
                "Give two plans of the same place."
            )
        result = Comparison(
            old=before,
            new=now,
            settings=setting_changes(before, now),
            input_files=file_changes(before, now),
            blocks=blocks,
            cards=card_changes(before, now, blocks),
            people=hours_changes(before, now),
            tickets=_tickets(now, asked) if asked.records else None,
        )
        if out is None:
            return result
        return replace(result, files=write_comparison(result, out, links=not isinstance(new, Plan)))


def _stored(plan: Plan | str | Path, spare: Path) -> ComparedPlan:
    return ComparedPlan.read(write_plan(plan, spare)["summary"] if isinstance(plan, Plan) else plan)


def _tickets(plan: ComparedPlan, asked: Settings) -> TicketCheck:
    from parkgeo.network.records import read_records  # Only records pay for loading its library.

    step(50, "Reading the records")
    shifts = read_plans(plan.folder)
    values: dict[str, Any] = {name: getattr(asked, name) for name in asked.model_fields_set}
    # A log may name meters by any column of their file, which plan.toml finds from anywhere.
    settings = shifts[0].settings.changed(**{"meters": plan.given.get("meters")} | values)
    records = read_records(settings, sites_of(*read_located(plan.folder)))
    return check_tickets(shifts, plan.assigned, records)
