from .. import settings
from ..options import Choice, Switch
from ..results import Figure, FileOutput, LayerOutput
from .base import CommandTool


class Estimate(CommandTool):
    NAME = "estimate"
    TITLE = "Estimate cost and zones"
    LAYER_FILES = ("estimate.gpkg",)
    OPTIONS = (
        *settings.of(NAME),
        Switch("BUILD_ROUTES", "Also build routes at the zones' frequencies", passes="--routes"),
        Choice(
            "FORM",
            "Measure of travel",
            "On the streets, or from areas alone as the thesis does.",
            default="street",
            advanced=True,
            choices=("street", "thesis"),
        ),
        settings.CONFIG,
    )
    OUTPUTS = (
        LayerOutput("ROUTES", "Routes", "routes"),
        LayerOutput("BLOCKS", "Blocks", "blocks"),
        LayerOutput("ZONES", "Zones", "zones"),
        FileOutput("SUMMARY", "Summary", "summary"),
        Figure("COST_PER_HOUR", "Cost an hour", "cost_per_hour"),
        Figure("VIOLATION_SHARE", "Share of spaces in violation", "violation_share"),
    )
