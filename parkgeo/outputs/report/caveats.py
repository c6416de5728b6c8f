"""What a council must know before trusting the figures, with no word that only an analyst knows."""

from collections.abc import Iterator

from parkgeo.notes import Kind, is_caution, kind_of
from parkgeo.outputs.common import input_words, words
from parkgeo.pipeline.plan import Plan

_MANY_LEFT_OUT = 0.03
_OF_THE_MONEY = {
    "fine": "a fine of {}",
    "price": "a price of {}",
    "occupancy": "that {} of spaces are taken",
    "wage": "a wage of {}",
}


def caveats(plan: Plan) -> list[str]:
    return [*_about_today(plan), *_about_the_files(plan), *about_the_money(plan)]


def _about_today(plan: Plan) -> Iterator[str]:
    kinds = {kind_of(note): note for note in plan.notes if is_caution(note)}
    kinds.pop(Kind.IDEAL_DRIVERS, None)
    if far := kinds.pop(Kind.FAR_PROPOSAL, None):
        yield far
    if kinds:
        yield (
            "Today's staff and tickets disagree with each other, or with what other cities "
            "report. Have them checked before a vote."
        )
    if plan.today and plan.today.basis["present_violation"].kind == "inferred":
        yield "Today's compliance is worked out from tickets, and was not counted on the street."
    if plan.today and (how := plan.today.basis.get("present_officers")) and how.kind != "given":
        yield "Today's staff was estimated from the city's tickets, and not taken from its payroll."
    elif plan.today and not how:
        yield "Today's staff was not given, so its size and cost rest on an assumption."


def _about_the_files(plan: Plan) -> Iterator[str]:
    if plan.doubts:
        yield (
            f"The city's files left {words.count(len(plan.doubts), 'question')} open, which could "
            "change these figures by a few percent or more. The analyst's page has the details."
        )
    # A meter that the file itself calls removed is no loss, but one that no street serves is.
    listed = plan.meters_as_read.records if plan.meters_as_read and plan.settings.meters else None
    in_use = 0 if listed is None else listed["skip_reason"].isna().sum()
    if (left_out := in_use - plan.meters["block_id"].notna().sum()) > _MANY_LEFT_OUT * in_use:
        yield (
            f"All figures are for {words.count(plan.spaces, 'space')}. They leave out {left_out:,} "
            f"of the city's {in_use:,} meters, which are not on the streets that were planned."
        )


def about_the_money(plan: Plan) -> Iterator[str]:
    shown, settings = input_words.shown_inputs(plan.inputs), plan.settings
    assumed = [
        phrase.format(input_words.input_value(name, shown[name], settings))
        for name, phrase in _OF_THE_MONEY.items()
        if name in shown and shown[name].is_doubtful
    ]
    if not (settings.given("benefits") or settings.given("wage")):
        assumed[-1] += " with no benefits"
    if not settings.given("collection_rate"):
        assumed.append("that every fine is paid")
    if assumed:
        yield f"In place of the city's own figures, the sums assume {words.listed(assumed)}."
