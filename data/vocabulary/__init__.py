"""The word lists by which the text of a log is read."""
