from .. import settings
from ..options import Layer
from ..results import FileOutput, LayerOutput, TableOutput
from .base import CommandTool


class Evaluate(CommandTool):
    NAME = "evaluate"
    TITLE = "Score present beats"
    LAYER_FILES = ("evaluation.gpkg", "evaluation.csv")
    OPTIONS = (
        Layer(
            "BEATS", "Present beats", "Blocks, each with its route and frequency.", required=True
        ),
        *settings.of(NAME, without=("BEATS",)),
        settings.CONFIG,
    )
    OUTPUTS = (
        LayerOutput("BLOCKS", "Blocks, as planned", "blocks"),
        LayerOutput("BEAT_AREAS", "Beats, as planned", "beats"),
        TableOutput("TABLE", "Present and planned, by block", "table"),
        FileOutput("SUMMARY", "Summary", "summary"),
    )
