"""The account of each log of records."""

from collections.abc import Iterable
from typing import Any

from parkgeo.sources.records.observed import Log


def log_figures(logs: Iterable[Log]) -> list[dict[str, Any]]:
    return [
        vars(log) | {"first_day": log.first_day.isoformat(), "last_day": log.last_day.isoformat()}
        for log in logs
    ]
