from qgis.core import QgsProcessingParameterFolderDestination

from .. import settings
from ..options import PlanFolder
from ..results import FileOutput, Page
from .base import CommandTool


class Compare(CommandTool):
    NAME = "compare"
    TITLE = "Compare two plans"
    OPTIONS = (
        PlanFolder("OLD", "Folder of the earlier plan", "An output folder of Plan patrols."),
        PlanFolder("NEW", "Folder of the later plan", "An output folder of Plan patrols."),
        *settings.of(NAME),
    )
    OUTPUTS = (Page("PAGE", "What changed", "page"), FileOutput("SUMMARY", "Summary", "summary"))

    def output_folder(self) -> QgsProcessingParameterFolderDestination:
        return QgsProcessingParameterFolderDestination(
            "OUTPUT", "Output folder, if not the later plan's", optional=True, createByDefault=False
        )
