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
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QCoreApplication, QDateTime, Qt, QVariant

_AS_TEXT = (QVariant.Map, QVariant.List, QVariant.StringList, QVariant.DateTime)
_ARCGIS = "arcgisfeatureserver"
_SERVICES = (_ARCGIS, "WFS", "OAPIF")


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
    layer = QgsProcessingParameters.parameterAsVectorLayer(parameter, values, context)
    if isinstance(value, str) and _is_lasting_file(value):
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
    if layer and layer.providerType() in _SERVICES:
        count = _download(layer, source, path, context)
    else:
        count = _write(source, path, context, is_arcgis=False)
    if not count:
        raise QgsProcessingException(
            f"“{parameter.description()}” has no features. If only selected features are to be "
            "used, select some."
        )
    return path


def _download(
    layer: QgsVectorLayer,
    source: QgsProcessingFeatureSource,
    path: Path,
    context: QgsProcessingContext,
) -> int:
    """Write a service's features. QGIS takes a download that broke off for the whole layer."""
    provider = layer.dataProvider()
    provider.reloadData()  # Otherwise it counts what it received when the layer was drawn.
    QCoreApplication.sendPostedEvents(provider)  # Errors are posted from another thread.
    provider.clearErrors()
    expected = source.featureCount()
    count = _write(source, path, context, is_arcgis=layer.providerType() == _ARCGIS)
    QCoreApplication.sendPostedEvents(provider)
    if count < expected or provider.hasErrors():
        raise QgsProcessingException(
            f"The service of {source.sourceName()} stopped after {count:,} features. "
            "Run the tool again, or download the data from the portal as a file."
        )
    return count


def _is_lasting_file(text: str) -> bool:
    """The output of an earlier step of a model goes when QGIS closes."""
    try:
        path = Path(text)
        return path.is_file() and not path.is_relative_to(QgsProcessingUtils.tempFolder())
    except OSError:  # The address of a database or memory layer can be too long for a path.
        return False


def _write(
    source: QgsProcessingFeatureSource,
    path: Path,
    context: QgsProcessingContext,
    *,
    is_arcgis: bool,
) -> int:
    """Write a GeoPackage, and count its features."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = "GPKG"
    options.layerName = "features"
    # The usual names, fid and geom, may be fields of the layer, and its fid may repeat.
    options.layerOptions = ["FID=parkgeo_row", "GEOMETRY_NAME=parkgeo_shape", "SPATIAL_INDEX=NO"]
    kinds = QgsWkbTypes.Type
    kind = kinds.NoGeometry if source.wkbType() == kinds.NoGeometry else kinds.Unknown
    labels = [_coded_values(field) if is_arcgis else {} for field in source.fields()]
    fields = _storable(source.fields(), labels)
    writer = QgsVectorFileWriter.create(
        str(path), fields, kind, source.sourceCrs(), context.transformContext(), options
    )
    # The command mends invalid shapes itself.
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    count = 0
    for feature in source.getFeatures(QgsFeatureRequest(), unchecked):
        if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
            break
        values = (_flattened(value, in_utc=is_arcgis) for value in feature.attributes())
        feature.setAttributes([own.get(str(value), value) for value, own in zip(values, labels)])
        writer.addFeature(feature)
        count += 1
    if writer.hasError() != QgsVectorFileWriter.WriterError.NoError:
        raise QgsProcessingException(
            f"Cannot copy {source.sourceName()}: {writer.errorMessage()}. "
            "Export the layer to a file, and choose that."
        )
    del writer  # Only this closes the file.
    return count


def _coded_values(field: QgsField) -> dict[str, str]:
    """Return what each code of an ArcGIS domain stands for, such as "$1.25" for 2."""
    setup = field.editorWidgetSetup()
    entries = setup.config().get("map", []) if setup.type() == "ValueMap" else []
    entries = [entries] if isinstance(entries, dict) else entries
    return {str(code): label for entry in entries for label, code in entry.items()}


def _storable(fields: QgsFields, labels: list[dict[str, str]]) -> QgsFields:
    """A GeoPackage holds no nested values, and takes "Rate" and "RATE" for the same column."""
    storable, seen = QgsFields(), set()
    for field, own in zip(fields, labels):
        name = field.name()
        while name.lower() in seen:
            name += "_"
        seen.add(name.lower())
        is_text = own or field.type() in _AS_TEXT
        storable.append(QgsField(name, QVariant.String if is_text else field.type()))
    return storable


def _flattened(value: Any, *, in_utc: bool) -> Any:
    """QGIS would write a time without its zone. It shows ArcGIS's UTC in this computer's zone."""
    if isinstance(value, QDateTime):
        return (value.toUTC() if in_utc else value).toString(Qt.DateFormat.ISODate) or None
    return QgsJsonUtils.encodeValue(value) if isinstance(value, (dict, list)) else value
