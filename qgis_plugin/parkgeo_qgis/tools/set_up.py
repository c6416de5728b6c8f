from qgis.core import QgsProcessingContext, QgsProcessingFeedback

from ..child.command import users_choice
from ..child.installation import install
from ..child.process import Runner
from ..options import File
from ..results import FileOutput
from .base import Tool, Values


class SetUp(Tool):
    NAME = "setup"
    TITLE = "Set up parkgeo"
    OPTIONS = (
        File(
            "PYTHON",
            "Python to use",
            "A 64-bit Python 3.11 or later. Left blank, the usual places are searched.",
            advanced=True,
            kinds="Python (python*)",
        ),
    )
    OUTPUTS = (FileOutput("EXECUTABLE", "The parkgeo command", "command"),)

    def prepareAlgorithm(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        self._runner = Runner(feedback)
        return True

    def processAlgorithm(
        self, parameters: Values, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Values:
        command = install(self._runner, self.parameterAsFile(parameters, "PYTHON", context))
        feedback.setProgress(100)
        feedback.pushInfo('parkgeo is ready. Open "Plan patrols" next.')
        if choice := users_choice():
            name, where = choice
            feedback.pushWarning(f"{where} names {name}. Clear it to use this installation.")
        return {"EXECUTABLE": str(command)}
