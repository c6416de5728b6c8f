from .. import settings
from ..results import FileOutput, Page, TableOutput
from .base import CommandTool


class Calibrate(CommandTool):
    NAME = "calibrate"
    TITLE = "Measure drivers from records"
    OPTIONS = (*settings.of(NAME), settings.CONFIG)
    OUTPUTS = (
        TableOutput("TABLE", "Calibration", "table"),
        Page("PAGE", "What drivers do", "page"),
        FileOutput("SUMMARY", "Summary", "summary"),
    )
