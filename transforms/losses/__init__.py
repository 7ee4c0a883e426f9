"""What the log alone can tell: bad actors, repeat repairs, and what its PM does."""
