"""Layers in a GeoPackage, each with the style that QGIS gives it on opening."""

from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
import pyogrio

from parkgeo.notes import IDEAL_DRIVERS
from parkgeo.outputs.common.templating import render_xml
from parkgeo.staging.geopackage import STYLE_DESCRIPTION

# The QGIS 3.22 packages of several systems warn about any later version.
_OPTIONS = {"VERSION": "1.2"}
_GEOMETRY_TYPES = {"meters": "Point"}


def write_geopackage(layers: Mapping[str, pd.DataFrame], path: Path) -> None:
    """Write layers, or plain tables. A layer is styled by the file of its name in styles/."""
    path.unlink(missing_ok=True)
    styles = []
    for name, layer in layers.items():
        pyogrio.write_dataframe(
            layer.replace([np.inf, -np.inf], np.nan),
            path,
            layer=name,
            driver="GPKG",
            geometry_type=_GEOMETRY_TYPES.get(name),
            dataset_options=_OPTIONS,
            layer_options={"DESCRIPTION": _description(name, layer)},
        )
        if files("parkgeo.outputs.gis").joinpath("styles", f"{name}.qml").is_file():
            qml = render_xml(f"gis/styles/{name}.qml", layer=layer, beats=layers.get("beats"))
            styles.append(_style_row(name, qml))
    pyogrio.write_dataframe(pd.DataFrame(styles), path, layer="layer_styles", driver="GPKG")


def _description(name: str, layer: pd.DataFrame) -> str:
    """QGIS shows it among the layer's properties."""
    return IDEAL_DRIVERS if name == "blocks" and "violation_today" not in layer else ""


def _style_row(name: str, qml: str) -> dict[str, str | bool]:
    return {
        "f_table_catalog": "",
        "f_table_schema": "",
        "f_table_name": name,
        "f_geometry_column": "geom",
        "styleName": name,
        "styleQML": qml,
        "styleSLD": "",
        "useAsDefault": True,
        "description": STYLE_DESCRIPTION,
        "owner": "",
        "ui": "",
        "update_time": "",
    }
