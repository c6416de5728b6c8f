"""Programs that run outside QGIS: the parkgeo command, and the Python that installs it."""
