"""The options, in the report's words."""

import pandas as pd

from parkgeo.outputs.common import words
from parkgeo.outputs.report.amounts import Amounts, option_of_plan, option_of_today
from parkgeo.outputs.report.today import Row, proposals
from parkgeo.pipeline.options import NextOfficer, Option
from parkgeo.pipeline.plan import Plan


def header(plan: Plan) -> Row:
    money = ("Cost", "Meter revenue", "Fines collected", "Net")
    against = ("Net against today",) if plan.today else ()
    return ("Option", "FTE", *money, *against, "Compliance", *(("Could be",) * bool(plan.today)))


def rows(plan: Plan) -> list[Row]:
    amounts, today = Amounts(plan), option_of_today(plan)

    def row(option: Option) -> Row:
        parts = (
            option.cost_per_year,
            option.meter_revenue_per_year,
            option.fines_collected_per_year,
        )
        money = [*map(amounts.money, (*parts, amounts.net(option)))]
        compliance = [words.compliance(option.violation_share, plan.violation_share)]
        if today:
            is_today = option is today
            money.append(
                "" if is_today else amounts.signed(amounts.net(option) - amounts.net(today))
            )
            compliance.append("" if is_today else compliance_range(option.violation_range, plan))
        return option.name + "*" * option.is_estimate, f"{option.fte:,.1f}", *money, *compliance

    return list(map(row, plan.options))


def compliance_range(violations: tuple[float, float], plan: Plan) -> str:
    least, most = violations
    ends = (words.compliance(share, plan.violation_share) for share in (most, least))
    return "–".join(dict.fromkeys(ends)).replace("%–", "–")


def footnote(plan: Plan) -> str:
    sentences = ["* An estimate, which has not been planned street by street."]
    if not plan.week:
        sentences.append("FTE counts the people that it takes to fill the shift all year.")
    if changed := [f"{name} of {after}" for name, _, after in proposals(plan)]:
        sentences.append(f"Each row with more or fewer staff has the new {words.listed(changed)}.")
    if today := option_of_today(plan):
        sentences.append(f"Today's fine is {words.amount(today.fine, plan.settings)}.")
    sentences.append("Rows with another fine or price have this plan's staff.")
    if any(option.kind == "price" for option in plan.options):
        sentences.append("A higher price is taken to change who pays, and not how many park.")
    return " ".join([*sentences, "The cost is of officers and vehicles alone."])


def staff_noun(plan: Plan) -> str:
    return "FTE" if plan.week else "officer"


def break_even(plan: Plan) -> str:
    """Say up to which staff one more officer pays for themselves."""
    further, share = plan.next_officer, plan.settings.meter_time
    assert further
    last, staffs = further.last_to_pay(), further.brings.index
    sentences = [f"One more {staff_noun(plan)} costs {Amounts(plan).money(further.cost)} a year."]
    if last is None:
        sentences.append(f"Even at a staff of {staffs[-1]:,}, each adds more than that to revenue.")
    elif last < staffs[0]:
        sentences.append("Each raises compliance, but brings in less than that.")
    else:
        sentences.append(
            f"Up to a staff of {last:,}, each brings in more than that in meter revenue and fines. "
            "Further staff still raise compliance, but cost more than they bring in."
        )
    low, high = (_staff(further, further.last_to_pay(case)) for case in ("low", "high"))
    if low != high:
        sentences.append(
            f"That number could be from {low} to {high}, as drivers may respond more or less."
        )
    if share < 1:
        on_meters = _staff(further, further.last_to_pay(cost_share=share))
        sentences.append(
            f"But these officers give only {share:.0%} of their time to meters, and nothing that "
            "their other duties bring in is counted. Charged for their time on meters alone, they "
            f"pay for themselves up to a staff of {on_meters}."
        )
    return " ".join(sentences)


def further_officers(plan: Plan) -> pd.DataFrame:
    """Return what each brings in, for the staffs around the plan's and those that break even."""
    further, staff = plan.next_officer, plan.fte if plan.week else plan.officers
    assert further
    first = further.last_to_pay("low") or staff
    last = max(further.last_to_pay(case) or further.brings.index[-1] for case in further.brings)
    return further.brings.loc[min(staff, first) / 1.5 : max(1.3 * last, 2 * staff) + 1]


def next_officer_table(plan: Plan) -> tuple[Row, list[Row]]:
    further, money = plan.next_officer, Amounts(plan).money
    assert further
    return ("Staff", "The last one costs", "And brings in", "Could be"), [
        (
            f"{row.Index:,}",
            money(further.cost),
            money(row.expected),
            words.between((row.low, row.high), money),
        )
        for row in further_officers(plan).itertuples()
    ]


def fewer_officers(plan: Plan) -> str:
    """Under a limit on violations, a higher fine can also be spent on a smaller staff."""
    curve, own = plan.review.fine_curve.dropna(subset="officers"), option_of_plan(plan)
    if plan.optimized.penalty or plan.week or curve.empty or not own:
        return ""
    doubled = curve.loc[(curve["fine"] - 2 * own.fine).abs().idxmin()]
    if not 0 < (officers := max(round(doubled["officers"]), 1)) < plan.officers:
        return ""
    return (
        f"With a fine of {words.amount(doubled['fine'], plan.settings)}, about "
        f"{words.count(officers, 'officer')} could {plan.optimized.goal}."
    )


def _staff(further: NextOfficer, last_to_pay: int | None) -> str:
    staffs = further.brings.index
    if last_to_pay is None:
        return f"over {staffs[-1]:,}"
    return f"{last_to_pay:,}{' or fewer' * (1 < last_to_pay < int(staffs[0]))}"
