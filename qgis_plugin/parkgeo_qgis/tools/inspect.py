from .. import settings
from ..results import FileOutput, LayerOutput
from .base import CommandTool


class CheckMeters(CommandTool):
    NAME = "inspect"
    TITLE = "Check a meter layer"
    LAYER_FILES = ("inspection.gpkg",)
    OPTIONS = (*settings.of(NAME), settings.CONFIG)
    OUTPUTS = (
        LayerOutput("METER_RECORDS", "Meters as read", "inspection"),
        FileOutput("READING", "Settings file of this reading", "settings"),
    )
