"""What `parkgeo evaluate` writes."""
