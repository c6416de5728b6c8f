"""What `parkgeo simulate` writes."""
