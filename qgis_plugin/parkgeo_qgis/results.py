"""A tool's files as Processing outputs, and its layers in the project."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingOutputDefinition,
    QgsProcessingOutputFile,
    QgsProcessingOutputFolder,
    QgsProcessingOutputHtml,
    QgsProcessingOutputNumber,
    QgsProcessingOutputVectorLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
)

Files = Mapping[str, Path]
"""What the command wrote, by role."""


@dataclass(frozen=True)
class FileOutput:
    name: str
    label: str
    key: str
    """The role of the file; in a subclass, the name of a layer or figure."""

    _DEFINITION: ClassVar[Any] = QgsProcessingOutputFile

    def definition(self) -> QgsProcessingOutputDefinition:
        return self._DEFINITION(self.name, self.label)

    def value(self, files: Files) -> Any:
        """None where this run made no such thing."""
        return str(files[self.key]) if self.key in files else None


class FolderOutput(FileOutput):
    _DEFINITION = QgsProcessingOutputFolder


class Page(FileOutput):
    """Listed in the Results Viewer, which opens it in the browser."""

    _DEFINITION = QgsProcessingOutputHtml


class Figure(FileOutput):
    _DEFINITION = QgsProcessingOutputNumber

    def value(self, files: Files) -> Any:
        if "summary" not in files:
            return None
        return json.loads(files["summary"].read_bytes()).get(self.key)


@dataclass(frozen=True)
class TableOutput(FileOutput):
    """A file that is one layer."""

    shown: bool = True
    """Whether it joins the project, or is only there for models and scripts."""

    _DEFINITION = QgsProcessingOutputVectorLayer


class LayerOutput(TableOutput):
    """A layer of the tool's GeoPackage, which also holds its style."""

    def value(self, files: Files) -> Any:
        if "layers" not in files:
            return None
        held = QgsProviderRegistry.instance().querySublayers(str(files["layers"]))
        is_held = any(layer.name() == self.key for layer in held)
        return f"{files['layers']}|layername={self.key}" if is_held else None


def open_layers(
    sources: Mapping[TableOutput, str], context: QgsProcessingContext, group: str | None
) -> None:
    """Open layers for a model's next step. With a `group`, load them in it, the first on top."""
    for rank, (output, source) in enumerate(sources.items()):
        layer = QgsVectorLayer(source, output.label, "ogr")
        # QGIS may still hold connections to the file that this one has replaced.
        layer.reload()
        if group and output.shown:
            details = QgsProcessingContext.LayerDetails(
                output.label, context.project(), output.name
            )
            details.forceName = True
            details.setPostProcessor(_Placer(group, rank))
            context.temporaryLayerStore().addMapLayer(layer)
            context.addLayerToLoadOnCompletion(layer.id(), details)


def require_replaceable(path: Path, project: QgsProject | None) -> None:
    """Fail now, and not after the search, if the project holds on to a file to be replaced."""
    for layer in project.mapLayers().values() if project else ():
        is_held = os.name == "nt" or layer.isEditable()
        if is_held and Path(layer.source().partition("|")[0]) == path:
            raise QgsProcessingException(
                f"This run would replace {path}, which the layer “{layer.name()}” is using. "
                "Choose another output folder, or remove that layer from the project."
            )


class _Placer(QgsProcessingLayerPostProcessorInterface):
    """Moves a loaded layer to its place in the group, instead of its namesake of an earlier run."""

    _RANK = "parkgeo/rank"
    # QGIS keeps only the C++ half of a post-processor alive.
    _waiting: ClassVar[set[_Placer]] = set()

    def __init__(self, group: str, rank: int) -> None:
        super().__init__()
        self._group, self._rank = group, rank
        self._waiting.add(self)

    def postProcessLayer(
        self, layer: QgsVectorLayer, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> None:
        self._waiting.discard(self)
        project = context.project()
        root = project.layerTreeRoot()
        if not (loaded := root.findLayer(layer.id())):
            return
        group = root.findGroup(self._group) or root.insertGroup(0, self._group)
        layer.setCustomProperty(self._RANK, self._rank)
        above = sum(rank < self._rank for rank in self._ranks(group.children()))
        # A layer stays in the project for as long as one node shows it.
        group.insertLayer(above, layer)
        loaded.parent().removeChildNode(loaded)
        for earlier in list(project.mapLayers().values()):
            if earlier.source() == layer.source() and earlier.id() != layer.id():
                if group.findLayer(earlier.id()):
                    project.removeMapLayer(earlier.id())
                else:
                    earlier.reload()

    def _ranks(self, nodes: Sequence[Any]) -> list[int]:
        layers = [node.layer() for node in nodes if hasattr(node, "layer") and node.layer()]
        return [int(layer.customProperty(self._RANK, -1)) for layer in layers]
