"""A plan as files: GIS layers, map, report and route sheets. Nothing here computes a result."""
