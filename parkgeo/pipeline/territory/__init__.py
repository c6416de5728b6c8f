"""Routes or beats: who has which blocks, and in what order. `territory.py` is what they share."""
