"""An environment in which another Python cannot pick up QGIS's libraries or data."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from urllib.parse import quote, urlsplit

from qgis.core import QgsApplication, QgsNetworkAccessManager
from qgis.PyQt.QtNetwork import QNetworkProxy

_DROPPED_PREFIXES = ("PYTHON", "PROJ_", "GDAL_", "GEOTIFF_", "QGIS_", "QT_", "DYLD_")
_DROPPED = {
    *("VIRTUAL_ENV", "__PYVENV_LAUNCHER__", "LD_LIBRARY_PATH", "LD_PRELOAD", "MPLBACKEND"),
    *("PIP_USER", "PIP_TARGET", "PIP_PREFIX", "PIP_ROOT", "PIP_PYTHON"),
}


def clean_environment() -> dict[str, str]:
    """QGIS's variables less those that are its own, with its proxy."""
    folders = _qgis_folders()

    def is_in_qgis(value: str) -> bool:
        return any(Path(value).is_relative_to(folder) for folder in folders)

    kept = {
        name: value
        for name, value in os.environ.items()
        if name.startswith("PARKGEO_")
        or not (name in _DROPPED or name.startswith(_DROPPED_PREFIXES) or is_in_qgis(value))
    }
    path = os.pathsep.join(entry for entry in os.get_exec_path() if not is_in_qgis(entry))
    # Without the last, an older Python and its pip take every recent macOS for 10.16.
    ours = {"PATH": path, "PYTHONIOENCODING": "utf-8", "SYSTEM_VERSION_COMPAT": "0"}
    return kept | _proxy_variables() | ours


def _qgis_folders() -> list[Path]:
    """Where QGIS keeps its own Python and GDAL. On Linux it shares /usr with everything else."""
    folders = [os.environ.get("OSGEO4W_ROOT")]
    if sys.platform in ("win32", "darwin"):
        prefix = Path(QgsApplication.prefixPath())
        bundle = next((part for part in (prefix, *prefix.parents) if part.suffix == ".app"), prefix)
        folders.append(str(bundle))
    # Windows's launcher writes the folders with short names, such as PROGRA~1.
    return [form for name in folders if name for form in (Path(name), Path(name).resolve())]


def _proxy_variables() -> dict[str, str]:
    manager = QgsNetworkAccessManager.instance()
    proxy = manager.fallbackProxy()
    kinds = (QNetworkProxy.ProxyType.HttpProxy, QNetworkProxy.ProxyType.HttpCachingProxy)
    if proxy.type() not in kinds or not proxy.hostName():
        return {}
    login = ":".join(quote(part, safe="") for part in (proxy.user(), proxy.password()))
    address = f"http://{login + '@' if proxy.user() else ''}{proxy.hostName()}:{proxy.port()}"
    direct = [urlsplit(url).hostname or url for url in manager.noProxyList() if url]
    variables = {
        "HTTP_PROXY": address,
        "HTTPS_PROXY": address,
        "NO_PROXY": ",".join(["localhost", "127.0.0.1", *direct]),
    }
    if os.name == "nt":
        return variables
    return variables | {name.lower(): value for name, value in variables.items()}
