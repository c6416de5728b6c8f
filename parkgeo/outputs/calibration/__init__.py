"""What `parkgeo calibrate` writes."""
