"""What changed from one stored plan to another."""
