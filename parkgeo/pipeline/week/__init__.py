"""The shifts of a whole week, and their roster."""

from parkgeo.pipeline.week.result import Week, WeekShift

__all__ = ["Week", "WeekShift"]
