"""What `parkgeo estimate` writes."""
