"""The plugin, and the Processing provider that it adds."""

from __future__ import annotations

from processing.core.ProcessingConfig import ProcessingConfig, Setting
from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import package
from .child.command import EXECUTABLE
from .tools import TOOLS


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "parkgeo"

    def name(self) -> str:
        return "parkgeo"

    def versionInfo(self) -> str:
        return package.VERSION

    def icon(self) -> QIcon:
        return QIcon(package.ICON)

    def svgIconPath(self) -> str:
        return package.ICON

    def load(self) -> bool:
        label = "The parkgeo command (blank: find it)"
        setting = Setting(self.name(), EXECUTABLE, label, "", valuetype=Setting.FILE)
        setting.read()
        ProcessingConfig.settingIcons[self.name()] = self.icon()
        ProcessingConfig.addSetting(setting)
        self.refreshAlgorithms()
        return True

    def unload(self) -> None:
        ProcessingConfig.settings.pop(EXECUTABLE, None)

    def loadAlgorithms(self) -> None:
        for tool in TOOLS:
            self.addAlgorithm(tool())


class Plugin:
    def __init__(self) -> None:
        self._provider: Provider | None = None

    def initProcessing(self) -> None:
        """qgis_process calls this alone, as it has no window."""
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider("parkgeo")
        self._provider = None
