"""A comparison in sentences."""

from datetime import date

from parkgeo.analysis.comparison.compared_plan import ComparedPlan
from parkgeo.analysis.comparison.result import Comparison
from parkgeo.analysis.comparison.tickets import TicketCheck
from parkgeo.outputs.common import words
from parkgeo.settings.notation import day_names

_MOST_RENAMED = 12


def about(plan: ComparedPlan) -> str:
    made = plan.summary.get("made")
    kind = f"{'a week' if plan.is_week else 'one shift'} of {plan.unit}s"
    return f"{plan.folder.resolve().name} ({kind}, {made['date'] if made else 'date not recorded'})"


def paper(plan: ComparedPlan) -> str:
    return "card" if plan.unit == "beat" else "sheet"


def owner(plan: ComparedPlan, name: str) -> str:
    if not name:
        return f"No {plan.unit}"
    return words.beat(name) if plan.unit == "beat" else f"Route {name}"


def verdict(comparison: Comparison) -> str:
    new, printed = comparison.new, len(comparison.cards_to_print)
    counts = {
        "added": comparison.blocks_added,
        "removed": comparison.blocks_removed,
        f"moved to another {new.unit}": comparison.blocks_moved,
    }
    parts = [f"{words.count(len(ids), 'block')} {what}" for what, ids in counts.items() if ids]
    blocks = ", ".join(parts) or f"Every block keeps its {new.unit}"
    total = printed + len(comparison.cards_unchanged)
    said = [f"{blocks}.", f"No {paper(new)} needs printing again."]
    if printed:
        said[1] = f"Print {printed:,} of {words.count(total, paper(new))} again."
    if withdrawn := len(comparison.cards_withdrawn):
        said.append(f"Take back {words.count(withdrawn, paper(new))}.")
    if changed := len(comparison.people or ()):
        said.append(f"Hours change for {words.people(changed)}.")
    return " ".join(said)


def steps(comparison: Comparison) -> str:
    blocks = comparison.blocks
    if blocks.surviving_share is None:
        return ""
    return (
        f"Of the old plan's {words.count(blocks.old_steps, 'step')} from one block to the next, "
        f"the new one keeps {blocks.surviving_steps:,} ({share_kept(comparison)})."
    )


def share_kept(comparison: Comparison) -> str:
    """Rounded down, so that 100% means all."""
    blocks = comparison.blocks
    return f"{100 * blocks.surviving_steps // blocks.old_steps}%" if blocks.old_steps else "–"


def renamed(comparison: Comparison) -> str:
    old, new = comparison.old, comparison.new
    names = ((owner(old, a), owner(new, b)) for a, b in comparison.blocks.successors.items())
    pairs = [f"{before} is now {now}" for before, now in names if before != now]
    if not pairs:
        return ""
    more = f"; and {len(pairs) - _MOST_RENAMED} more" * (len(pairs) > _MOST_RENAMED)
    return (
        f"By the spaces that they share, {'; '.join(pairs[:_MOST_RENAMED])}{more}. "
        "A new name alone moves no block."
    )


def cautions(comparison: Comparison) -> list[str]:
    """Return the reasons for which a change may not mean what it seems to."""
    old, new = comparison.old, comparison.new
    drivers = {plan.summary.get("drivers", "ideal") for plan in (old, new)}
    reasons = {
        "One plan is of a week and the other of one shift, so their costs and violations are of "
        "different hours.": old.is_week != new.is_week,
        "One plan has ideal drivers and the other real ones, so the change in violations comes "
        "from the model as well as the patrols.": len(drivers) > 1,
        "The two plans were made by different releases of parkgeo, which may count costs and "
        "violations differently.": ("fte" in old.summary) != ("fte" in new.summary),
        "The two plans have different currencies, and no amount is converted.": (
            old.settings.currency != new.settings.currency
        ),
        f"The new plan gives {words.count(comparison.blocks.renumbered, 'block')} another id. "
        "Blocks are matched here by their place.": comparison.blocks.renumbered,
    }
    return [reason for reason, holds in reasons.items() if holds]


def tickets(check: TicketCheck) -> str:
    weekdays = day_names({day.weekday() for day in check.dates})
    span = " to ".join(dict.fromkeys(map(str, (check.dates[0], check.dates[-1]))))
    return (
        f"On {words.count(len(check.dates), 'day')} of the log ({weekdays}, {span}), the new plan "
        f"predicts {words.count(check.predicted, 'meter ticket')} in its blocks and hours. "
        f"Officers wrote {check.observed:,}."
    )


def ticket_cautions(comparison: Comparison, check: TicketCheck) -> list[str]:
    summary = comparison.new.summary
    made = date.fromisoformat(summary["made"]["date"]) if summary.get("made") else date.min
    reasons = {
        "The log begins before the new plan was made, so some or all of its tickets come from "
        "other patrols.": check.dates[0] < made,
        "The new plan has ideal drivers, who get far fewer tickets than real ones. Plan with "
        "--records or --present-tickets to predict them.": summary.get("drivers") != "real",
        f"The log has no ticket of any kind on {words.count(check.silent_blocks, 'block')} that "
        "the plan patrols. The tickets predicted there still count.": check.silent_blocks,
        "The plan models either unpaid meters or overstays, so the count leaves out "
        f"{words.count(check.other_offense, 'ticket')} for the other offense.": check.other_offense,
    }
    notes = (note for log in check.logs for note in log.notes)
    return [*(reason for reason, holds in reasons.items() if holds), *notes]
