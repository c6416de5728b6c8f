"""Build the plugin's zip, with parkgeo's wheel inside: python qgis_plugin/build.py [FOLDER]"""

import configparser
import json
import sys
import tempfile
import zipfile
from pathlib import Path

from dialogs import describe
from hatchling.builders.wheel import WheelBuilder

PLUGIN = Path(__file__).resolve().parent / "parkgeo_qgis"
ROOT = PLUGIN.parent.parent
SHIPPED = (".py", ".html", ".svg", ".txt")


def build(folder: Path) -> Path:
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(PLUGIN / "metadata.txt", encoding="utf-8")
    version = metadata["general"]["version"]
    builder = WheelBuilder(str(ROOT))
    if builder.metadata.version != version:
        sys.exit(
            f"parkgeo is version {builder.metadata.version}, but {PLUGIN / 'metadata.txt'} "
            f"says {version}. Make them the same."
        )
    files = {path.relative_to(PLUGIN): path for path in PLUGIN.rglob("*") if path.suffix in SHIPPED}
    files |= {Path("LICENSE"): ROOT / "LICENSE", Path("NOTICE.md"): ROOT / "data" / "NOTICE.md"}
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{PLUGIN.name}-{version}.zip"
    with tempfile.TemporaryDirectory() as scratch:
        [wheel] = map(Path, builder.build(directory=scratch, versions=["standard"]))
        files[Path(wheel.name)] = wheel
        files[Path("settings.json")] = settings = Path(scratch, "settings.json")
        settings.write_text(json.dumps(describe(), indent=1), encoding="utf-8")
        with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for name, path in sorted(files.items()):
                archive.write(path, PLUGIN.name / name)
    return target


if __name__ == "__main__":
    if len(sys.argv) > 2 or sys.argv[-1].startswith("-"):
        sys.exit(__doc__)
    print(build(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "dist"))
