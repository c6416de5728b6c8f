from dataclasses import replace

from .. import settings
from ..results import FileOutput, LayerOutput, Page
from .base import CommandTool

_OPTIONS = {option.name: option for option in settings.of("inspect")}
_MAIN = (
    replace(_OPTIONS.pop("METERS"), help="Points, curb lines, bays or a table."),
    _OPTIONS.pop("PAID_ZONE"),
    replace(_OPTIONS.pop("RECORDS_LAYER"), label="A log to check, in place of the meters"),
    replace(_OPTIONS.pop("STREETS_LAYER"), label="Streets, to check alone or with the meters"),
    _OPTIONS.pop("STREETS"),
    replace(_OPTIONS.pop("COLUMN"), advanced=False),
)


class CheckMeters(CommandTool):
    NAME = "inspect"
    TITLE = "Check a meter layer"
    LAYER_FILES = ("inspection.gpkg",)
    OPTIONS = (*_MAIN, *(replace(o, advanced=True) for o in _OPTIONS.values()), settings.CONFIG)
    OUTPUTS = (
        LayerOutput("METER_RECORDS", "Meters as read", "inspection"),
        LayerOutput("STREET_LINES", "Streets as read", "street_lines"),
        Page("CARD", "How the file was read", "page"),
        FileOutput("READING", "Settings file of this reading", "settings"),
    )
