"""A folder for each thing that a user opens. Nothing here computes a result."""
