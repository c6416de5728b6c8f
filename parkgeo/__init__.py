"""Plan parking enforcement patrols on real streets."""
