"""The settings of a run: their fields, how they are written, and where each value came from."""

from parkgeo.settings.fields import WEEKDAYS, Settings, flag

__all__ = ["WEEKDAYS", "Settings", "flag"]
