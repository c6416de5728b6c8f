"""Turn a layer, as the user sees it in QGIS, into a file that the command can read."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsField,
    QgsFields,
    QgsJsonUtils,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSource,
    QgsProcessingParameterDefinition,
    QgsProcessingParameters,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

_NESTED = (QVariant.Map, QVariant.List, QVariant.StringList)


def file_for(
    parameter: QgsProcessingParameterDefinition,
    values: dict[str, Any],
    context: QgsProcessingContext,
    folder: Path,
) -> Path:
    """The layer with its selection, filter, joins, unsaved edits and chosen CRS."""
    value = values[parameter.name()]
    source = QgsProcessingParameters.parameterAsSource(parameter, values, context)
    if source is None:
        raise QgsProcessingException(f"QGIS cannot open {value} for “{parameter.description()}”.")
    if isinstance(value, str) and _is_lasting_file(value):
        layer = QgsProcessingParameters.parameterAsVectorLayer(parameter, values, context)
        is_in_project = context.project() and context.project().mapLayer(layer.id())
        # A file that the user has not worked on is best read by the command, which knows more of
        # the encodings and layouts that cities use.
        if not is_in_project and layer.dataProvider().subLayerCount() <= 1:
            return Path(value).absolute()
    folder.mkdir()
    # This tells the command to keep a copy with a plan, which could not be revised without it.
    (folder / "parkgeo-temporary").touch()
    # The command's messages name the file, so it is named after the layer.
    name = re.sub(r"[^\w -]+", "_", source.sourceName())[:60].strip() or "layer"
    path = folder / f"{name}.gpkg"
    if not _write(source, path, context):
        raise QgsProcessingException(
            f"“{parameter.description()}” has no features. If only selected features are to be "
            "used, select some."
        )
    return path


def _is_lasting_file(text: str) -> bool:
    """The output of an earlier step of a model goes when QGIS closes."""
    try:
        path = Path(text)
        return path.is_file() and not path.is_relative_to(QgsProcessingUtils.tempFolder())
    except OSError:  # The address of a database or memory layer can be too long for a path.
        return False


def _write(source: QgsProcessingFeatureSource, path: Path, context: QgsProcessingContext) -> int:
    """Write a GeoPackage, and count its features."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    options.layerName = "features"
    # The usual names, fid and geom, may be fields of the layer, and its fid may repeat.
    options.layerOptions = ["FID=parkgeo_row", "GEOMETRY_NAME=parkgeo_shape", "SPATIAL_INDEX=NO"]
    kinds = QgsWkbTypes.Type
    kind = kinds.NoGeometry if source.wkbType() == kinds.NoGeometry else kinds.Unknown
    fields = _storable(source.fields())
    writer = QgsVectorFileWriter.create(
        str(path), fields, kind, source.sourceCrs(), context.transformContext(), options
    )
    # The command mends invalid shapes itself.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    count = 0
    for feature in source.getFeatures(QgsFeatureRequest(), unchecked):
        if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            break
        feature.setAttributes([_flattened(value) for value in feature.attributes()])
        writer.addFeature(feature)
        count += 1
    if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
        raise QgsProcessingException(
            f"Cannot copy {source.sourceName()}: {writer.errorMessage()}. "
            "Export the layer to a file, and choose that."
        )
    del writer  # Only this closes the file.
    return count


def _storable(fields: QgsFields) -> QgsFields:
    """A GeoPackage holds no nested values, and takes "Rate" and "RATE" for the same column."""
    storable, seen = QgsFields(), set()
    for field in fields:
        name = field.name()
        while name.lower() in seen:
            name += "_"
        seen.add(name.lower())
        storable.append(
            QgsField(name, QVariant.String if field.type() in _NESTED else field.type())
        )
    return storable


def _flattened(value: Any) -> Any:
    return QgsJsonUtils.encodeValue(value) if isinstance(value, (dict, list)) else value
