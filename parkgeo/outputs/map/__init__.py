"""The map, interactive and still."""
