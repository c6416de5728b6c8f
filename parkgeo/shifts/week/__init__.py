"""A week of shifts: which to work, and who works them. Times are hours."""
