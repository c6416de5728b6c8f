"""How drivers answer patrols: their values, their fit to today, and what follows from both."""
