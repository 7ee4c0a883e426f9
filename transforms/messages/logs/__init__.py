"""What is said about how a log was read."""
