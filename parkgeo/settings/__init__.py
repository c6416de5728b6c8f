"""The settings of a run: their fields, how they are written, and where each value came from."""

from parkgeo.settings.fields import Settings, flag, group
from parkgeo.settings.notation import WEEKDAYS

__all__ = ["WEEKDAYS", "Settings", "flag", "group"]
