from qgis.core import QgsProcessingParameterFolderDestination

from ..options import Choice, PlanFolder, Text
from ..results import FileOutput, Page
from .base import CommandTool

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Cover(CommandTool):
    NAME = "cover"
    TITLE = "Cover for officers who are off"
    OPTIONS = (
        PlanFolder(
            "PLAN", "Folder of the plan", "The output folder of Plan patrols.", required=True
        ),
        Text(
            "ABSENT", "Who is off", "Numbers or names from the roster, such as 3, 7.", required=True
        ),
        Choice("DAY", "Weekday", "Left blank, today.", choices=_WEEKDAYS),
    )
    OUTPUTS = (Page("PAGE", "Who covers what", "page"), FileOutput("TABLE", "Table", "table"))

    def output_folder(self) -> QgsProcessingParameterFolderDestination:
        return QgsProcessingParameterFolderDestination(
            "OUTPUT", "Output folder, if not in the plan's", optional=True, createByDefault=False
        )
