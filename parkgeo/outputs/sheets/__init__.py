"""What each officer carries."""
