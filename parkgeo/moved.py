"""Released programs may import a public name from the module that used to hold it."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_NOW = {
    "parkgeo.estimating": "parkgeo.api.estimate",
    "parkgeo.findings": "parkgeo.pipeline.findings",
    "parkgeo.inputs": "parkgeo.settings.origins",
    "parkgeo.notation": "parkgeo.settings.notation",
    "parkgeo.outputs.folder": "parkgeo.outputs.plan_folder",
    "parkgeo.pipeline.calibration": "parkgeo.pipeline.today.calibration",
    "parkgeo.planning": "parkgeo.api.plan",
    "parkgeo.result": "parkgeo.pipeline.findings parkgeo.pipeline.plan",
    "parkgeo.simulating": "parkgeo.api.simulate",
    "parkgeo.stages": "",
    "parkgeo.stages.estimate": "parkgeo.analysis.estimate",
    "parkgeo.sweeping": "parkgeo.api.sweep",
}


class _Moved(MetaPathFinder, Loader):
    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in _NOW else None

    def exec_module(self, module: ModuleType) -> None:
        for home in map(import_module, _NOW[module.__name__].split()):
            vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("_")})


def install() -> None:
    sys.meta_path.append(_Moved())
