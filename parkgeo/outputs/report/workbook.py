"""budget.xlsx: the report's sums as live formulas, for a finance office to check and change."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from parkgeo.outputs.common import cautions
from parkgeo.outputs.common.spreadsheet import new_workbook
from parkgeo.outputs.report.amounts import option_of_plan, option_of_today
from parkgeo.pipeline.options import Option
from parkgeo.pipeline.place.paid_week import WEEKS_A_YEAR
from parkgeo.pipeline.plan import Plan

_WHOLE, _CENTS, _SHARE = "#,##0", "#,##0.00", "0.00%"
_OPTION_HEADER = (
    *("Option", "Estimate", "FTE", "Paid hours", "Wages", "Benefits", "Vehicles", "Cost"),
    *("Meter revenue", "Tickets expected", "Fine", "Fines collected", "Net", "Net against today"),
    *("Compliance", "At worst", "At best"),
)
_REMARKS = (
    "Change a shaded cell, and every sum follows. All figures are for a year.",
    "Drivers answer another fine. The three responses are those of the option with a higher "
    "fine, and hold less well far from it. Set them to 0 to change the money alone.",
    "Tickets are a forecast, and not a quota. Compliance is the share of spaces not in violation.",
)
_FIRST_INPUT_ROW = 7


def write_budget(plan: Plan, path: Path) -> None:
    with new_workbook(path) as book:
        budget = _Budget(plan, book, book.add_worksheet("Budget"))
        budget.write_inputs()
        budget.write_options()
        budget.write_hours(book.add_worksheet("This plan's hours"))


@dataclass(eq=False)
class _Budget:
    """Rows are numbered from 1, as formulas number them."""

    plan: Plan
    book: Workbook
    sheet: Worksheet

    @cached_property
    def inputs(self) -> dict[str, tuple[str, float, str]]:
        """By the name that formulas use, each input's label, value and format."""
        settings = self.plan.settings
        own, today = option_of_plan(self.plan), option_of_today(self.plan)
        inputs = {
            "Wage": ("Wage an hour", settings.wage, _CENTS),
            "Benefits": ("Benefits, as a share of the wage", settings.benefits, "0%"),
            "Collection_rate": ("Collection rate of fines", settings.collection_rate, "0%"),
        }
        if today:
            inputs["Fine_today"] = ("Today's fine", today.fine, _CENTS)
        if own:
            inputs["Fine"] = ("This plan's fine", own.fine, _CENTS)
            for name, (label, response) in _responses(self.plan, own).items():
                inputs[name] = (f"Percent change in {label}, for 1% more fine", response, "0.000")
        return inputs

    def write_inputs(self) -> None:
        plan, sheet = self.plan, self.sheet
        title = f"Parking patrol budget: {plan.name}, in {plan.settings.currency}"
        sheet.write_string("A1", title, self.book.add_format({"bold": True, "font_size": 14}))
        sheet.write_column("A2", (*cautions.draft(plan.blocks), *_REMARKS))
        self._write_header(sheet, _FIRST_INPUT_ROW - 1, ("Input", "Value"))
        for row, (name, (label, value, shown)) in enumerate(self.inputs.items(), _FIRST_INPUT_ROW):
            sheet.write_string(f"A{row}", label)
            sheet.write_number(f"B{row}", value, self._format(shown, is_input=True))
            self.book.define_name(name, f"=Budget!$B${row}")
        sheet.set_column(0, 0, 48)
        sheet.set_column(1, len(_OPTION_HEADER) - 1, 12)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 1)

    def write_options(self) -> None:
        first = _FIRST_INPUT_ROW + len(self.inputs) + 2
        if self.plan.options:
            self._write_header(self.sheet, first - 1, _OPTION_HEADER)
        for row, option in enumerate(self.plan.options, first):
            self._write_option(option, row, first)

    def write_hours(self, sheet: Worksheet) -> None:
        settings, review = self.plan.settings, self.plan.review
        self._write_header(sheet, 1, ("Paid for", "Hours", "Cost"))
        hours, money = review.hours_per_year, self._format(_WHOLE)
        for row, (use, own) in enumerate(hours.items(), start=2):
            sheet.write_string(f"A{row}", use.capitalize())
            sheet.write_number(f"B{row}", own, money)
            sheet.write_formula(f"C{row}", f"=B{row}*Wage", money, own * settings.wage)
        last = len(hours) + 1
        benefits = sum(hours.values()) * settings.wage * settings.benefits
        sheet.write_column(f"A{last + 1}", ("Benefits", "Vehicles", "In all"))
        sheet.write_formula(f"C{last + 1}", f"=SUM(C2:C{last})*Benefits", money, benefits)
        sheet.write_number(f"C{last + 2}", review.vehicles_per_year, money)
        sheet.write_formula(f"B{last + 3}", f"=SUM(B2:B{last})", money, sum(hours.values()))
        sheet.write_formula(f"C{last + 3}", f"=SUM(C2:C{last + 2})", money, review.cost_per_year)
        sheet.set_column(0, 0, 28)
        sheet.set_column(1, 2, 12)

    def _write_option(self, option: Option, row: int, first: int) -> None:
        """Each formula comes with its result, for a viewer that does not calculate."""
        settings, today = self.plan.settings, option_of_today(self.plan)
        wages = option.wages_per_year / (1 + settings.benefits)
        least, most = option.violation_range
        gain = option.net_per_year - today.net_per_year if today else None
        meters, tickets = option.meter_revenue_per_year, option.tickets_per_year

        def responding(figure: float, response: str, before: str = "") -> str | None:
            """Today's figures are the department's own, whatever its fine is corrected to."""
            if option is today:
                return None
            return f"{before}{figure:.10g}*(K#/{option.fine:.10g})^{response}"

        cells: list[tuple[float | None, str | None, str]] = [
            (option.fte, f"D#/{WEEKS_A_YEAR * settings.weekly_hours:g}", _CENTS),
            (wages / settings.wage, None, _WHOLE),
            (wages, "D#*Wage", _WHOLE),
            (option.wages_per_year - wages, "E#*Benefits", _WHOLE),
            (option.vehicles_per_year, None, _WHOLE),
            (option.cost_per_year, "E#+F#+G#", _WHOLE),
            (meters, responding(meters, "Meter_response"), _WHOLE),
            (tickets, responding(tickets, "Ticket_response"), _WHOLE),
            (option.fine, self._fine_formula(option), _CENTS),
            (option.fines_collected_per_year, "J#*K#*Collection_rate", _WHOLE),
            (option.net_per_year, "I#+L#-H#", _WHOLE),
            (gain, f"M#-M${first}", _WHOLE),
            *(
                (1 - share, responding(share, "Violation_response", "1-"), _SHARE)
                for share in (option.violation_share, most, least)
            ),
        ]
        self.sheet.write_row(f"A{row}", (option.name, "yes" if option.is_estimate else "no"))
        for column, (value, formula, shown) in enumerate(cells, start=2):
            if value is not None and formula:
                formula = formula.replace("#", str(row))
                self.sheet.write_formula(row - 1, column, formula, self._format(shown), value)
            elif value is not None:
                style = self._format(shown, is_input=_OPTION_HEADER[column] == "Fine")
                self.sheet.write_number(row - 1, column, value, style)

    def _fine_formula(self, option: Option) -> str | None:
        """Another fine is an input of its own. Where fines differ by block, so do their means."""
        today = option_of_today(self.plan)
        has_todays = today and math.isclose(option.fine, today.fine, rel_tol=1e-3)
        if option.kind == "fine" and not has_todays:
            return None
        name = "Fine_today" if option.kind in ("today", "fine") else "Fine"
        ratio = option.fine / self.inputs[name][1]
        return name if math.isclose(ratio, 1) else f"{name}*{ratio!r}"

    def _write_header(self, sheet: Worksheet, row: int, titles: tuple[str, ...]) -> None:
        style = {"bold": True, "bottom": 1, "text_wrap": True}
        sheet.write_string(f"A{row}", titles[0], self.book.add_format(style))
        sheet.write_row(f"B{row}", titles[1:], self.book.add_format(style | {"align": "right"}))

    def _format(self, shown: str, *, is_input: bool = False) -> Format:
        shaded = {"bg_color": "#FFF5E0", "border": 1} if is_input else {}
        return self.book.add_format({"num_format": shown} | shaded)


def _responses(plan: Plan, own: Option) -> dict[str, tuple[str, float]]:
    """Return the elasticities that lead from the plan to the option with the highest fine."""
    higher = max((o for o in plan.options if o.kind == "fine"), key=lambda o: o.fine, default=own)
    figures = {
        "Ticket_response": ("tickets", "tickets_per_year"),
        "Meter_response": ("meter revenue", "meter_revenue_per_year"),
        "Violation_response": ("violations", "violation_share"),
    }

    def elasticity(name: str) -> float:
        before, after = getattr(own, name), getattr(higher, name)
        is_known = min(before, after) > 0 and higher.fine > own.fine
        return math.log(after / before) / math.log(higher.fine / own.fine) if is_known else 0.0

    return {name: (label, elasticity(figure)) for name, (label, figure) in figures.items()}
