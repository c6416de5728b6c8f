"""What `parkgeo sweep` writes."""
