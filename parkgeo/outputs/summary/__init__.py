"""Figures as JSON, for other programs."""
