from qgis.core import QgsProcessingParameterFolderDestination

from .. import settings
from ..options import Count, PlanFolder
from ..results import FileOutput, Page
from .base import CommandTool


class Simulate(CommandTool):
    NAME = "simulate"
    TITLE = "Check a plan by simulation"
    OPTIONS = (
        PlanFolder("PLAN", "Folder of the plan", "The output folder of Plan patrols."),
        Count("DAYS", "Days to simulate", "More days narrow the intervals. Left blank, by size."),
        Count("SEED", "Random seed", "The same seed repeats a run.", default="0", advanced=True),
        *settings.of(NAME, without=("DAYS", "SEED")),
    )
    OUTPUTS = (Page("PAGE", "Simulation", "page"), FileOutput("SUMMARY", "Summary", "summary"))

    def output_folder(self) -> QgsProcessingParameterFolderDestination:
        return QgsProcessingParameterFolderDestination(
            "OUTPUT", "Output folder, if not the plan's", optional=True, createByDefault=False
        )
