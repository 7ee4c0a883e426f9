"""A trial reading of a log, to show the user."""
