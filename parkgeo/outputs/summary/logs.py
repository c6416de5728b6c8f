"""The account of each log of records."""

from collections.abc import Iterable
from typing import Any

from parkgeo.sources.records.observed import Log

_AS_THEY_ARE = ("name", "kind", "rows", "used", "skipped", "joined_by", "columns", "notes")


def log_figures(logs: Iterable[Log]) -> list[dict[str, Any]]:
    return [
        {name: getattr(log, name) for name in _AS_THEY_ARE}
        | {
            "first_day": log.first_day.isoformat(),
            "last_day": log.last_day.isoformat(),
            "offenses": [vars(offense) for offense in log.offenses],
        }
        for log in logs
    ]
