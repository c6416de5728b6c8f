"""The options that a report sets beside today and the plan."""
