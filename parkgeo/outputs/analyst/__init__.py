"""The page for the analyst: inputs, doubts, checks, and how to plan each option in full."""
