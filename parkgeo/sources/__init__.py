"""The outside world in: OSM services, street files and meter inventories, as clean tables."""
