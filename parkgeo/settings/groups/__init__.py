"""A module for each group of settings. The text under a field is its help."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Group(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, defer_build=True)


def setting(
    default: Any, label: str, metavar: str = "", basic: bool = False, widget: str = "", **rules: Any
) -> Any:
    """`label`, `basic` and `widget` (layer, polygons, folder or crs) are for QGIS."""
    extra: dict[str, Any] = {"metavar": metavar, "basic": basic, "widget": widget}
    return Field(default, title=label, json_schema_extra=extra, **rules)
