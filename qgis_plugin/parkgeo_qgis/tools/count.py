from .. import settings
from ..options import Count
from ..results import FileOutput, Page
from .base import CommandTool


class CountSheet(CommandTool):
    NAME = "count"
    TITLE = "Print a sheet for a street count"
    OPTIONS = (
        Count("BLOCKS", "Blocks in the sample", "More blocks narrow the interval.", default="40"),
        *settings.of(NAME),
        settings.CONFIG,
    )
    OUTPUTS = (
        Page("PAGE", "Count sheet", "page"),
        FileOutput("TABLE", "Table to fill in", "table"),
    )
