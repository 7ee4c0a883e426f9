"""The sentences that users read, and the one way to write a number."""
