"""The outside world in: streets from osm/, meter files from meters/, any table from tables/."""
