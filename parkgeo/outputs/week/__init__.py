"""A whole week: its report, its map with a choice of shift, and its roster."""
