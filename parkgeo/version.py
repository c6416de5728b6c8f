__version__ = "0.1.0"

FORMAT_VERSION = 1
"""Of the files that a run writes. Raise it only together with a way to read the earlier ones."""
