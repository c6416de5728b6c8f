from .. import settings
from ..results import LayerOutput
from .base import CommandTool


class FindBlocks(CommandTool):
    NAME = "blocks"
    TITLE = "Find metered blocks"
    LAYER_FILES = ("blocks.gpkg",)
    OPTIONS = (*settings.of(NAME), settings.CONFIG)
    OUTPUTS = (
        LayerOutput("BLOCKS", "Blocks", "blocks"),
        LayerOutput("METER_RECORDS", "Meters", "meters"),
    )
