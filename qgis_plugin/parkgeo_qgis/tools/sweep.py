from __future__ import annotations

from dataclasses import dataclass

from qgis.core import QgsProcessingException

from .. import settings
from ..options import Choice, Count, Parameter, Run, Text
from ..results import Page, TableOutput
from .base import CommandTool

_BY_BLOCK = ("fine", "price", "arrival_rate", "max_violation", "mean_stay", "stay_spread")
_VARIABLES = (
    *_BY_BLOCK,
    *("seconds_per_space", "wage", "speed_mph"),
    *("fine_factor", "price_factor", "arrival_rate_factor", "mean_stay_factor"),
)
_FACTORS = "A factor multiplies each block's own value."
_NOTATION = "A list such as 20,40,60, or FROM:TO:COUNT such as 10:60:11. Decimals take a point."


@dataclass(frozen=True)
class Varied(Choice):
    """With the parameter that holds its values, this gives --vary NAME=VALUES."""

    values_from: str = ""

    @property
    def flag(self) -> str:
        return "--vary"

    def _values(self, parameter: Parameter, run: Run) -> list[str]:
        name = run.text(parameter)
        values = run.text(parameter.algorithm().parameterDefinition(self.values_from))
        if bool(name) != bool(values):
            raise QgsProcessingException(f"Give both “{self.label}” and its values, or neither.")
        return [f"{name}={values}"] if name else []


class VariedValues(Text):
    def arguments(self, parameter: Parameter, run: Run) -> list[str]:
        return []


class Sweep(CommandTool):
    NAME = "sweep"
    TITLE = "Policy sweep"
    LAYER_FILES = ("sweep.csv",)
    OPTIONS = (
        Varied(
            "VARY",
            "Setting to vary",
            _FACTORS,
            required=True,
            choices=_VARIABLES,
            values_from="VALUES",
        ),
        VariedValues("VALUES", "Its values, such as 20,40,60", _NOTATION, required=True),
        Varied(
            "VARY_2", "Second setting to vary", _FACTORS, choices=_VARIABLES, values_from="VALUES_2"
        ),
        VariedValues("VALUES_2", "Its values", _NOTATION),
        *settings.of(NAME),
        Choice(
            "METHOD",
            "Method",
            "estimate is quick; solve searches for the routes of every policy.",
            default="estimate",
            choices=("estimate", "solve"),
        ),
        Count("WORKERS", "Processes to share the policies", default="1", advanced=True),
        settings.CONFIG,
    )
    OUTPUTS = (TableOutput("TABLE", "Policies", "table"), Page("CHARTS", "Policy charts", "page"))
