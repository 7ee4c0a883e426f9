"""What the text of a work order says."""
