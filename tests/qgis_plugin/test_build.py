"""The zip against the rules of the QGIS plugin repository."""

import ast
import configparser
import sys
import zipfile
from pathlib import PurePosixPath

from parkgeo import __version__

REQUIRED = "name description version qgisMinimumVersion author email about tracker repository"


def test_the_zip_is_one_folder_of_sources_with_a_licence_and_the_wheel(plugin_zip):
    paths = [PurePosixPath(name) for name in zipfile.ZipFile(plugin_zip).namelist()]
    assert {path.parts[0] for path in paths} == {"parkgeo_qgis"}
    others = {path.name for path in paths if path.suffix not in (".py", ".html", ".svg")}
    wheel = f"parkgeo-{__version__}-py3-none-any.whl"
    assert others == {"LICENSE", "NOTICE.md", "metadata.txt", "settings.json", wheel}
    assert plugin_zip.stat().st_size < 25e6


def test_the_metadata_is_complete_and_admits_qgis_4(plugin_zip):
    parser = configparser.ConfigParser()
    parser.read_string(zipfile.Path(plugin_zip, "parkgeo_qgis/metadata.txt").read_text())
    metadata = parser["general"]
    assert all(metadata[name] for name in REQUIRED.split())
    assert (metadata["qgisMinimumVersion"], metadata["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert zipfile.Path(plugin_zip, f"parkgeo_qgis/{metadata['icon']}").exists()


def test_the_plugin_is_python_3_9_and_imports_only_qgis_and_the_standard_library(plugin_zip):
    archive, imported = zipfile.ZipFile(plugin_zip), set()
    for name in (name for name in archive.namelist() if name.endswith(".py")):
        for node in ast.walk(ast.parse(archive.read(name), feature_version=(3, 9))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    packages = {name.partition(".")[0] for name in imported}
    assert packages - sys.stdlib_module_names == {"qgis", "processing"}
