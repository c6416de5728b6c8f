"""The sheet for a street count, which comes back as records."""
