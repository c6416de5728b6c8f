"""The report for a council."""
