"""parkgeo's Processing tools. They import only QGIS and the standard library of Python 3.9."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .provider import Plugin

    return Plugin()
