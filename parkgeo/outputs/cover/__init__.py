"""Who covers what on a day when some officers are off."""
