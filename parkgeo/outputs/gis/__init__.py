"""GeoPackages, with the styles that QGIS gives their layers."""
