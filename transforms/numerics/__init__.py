"""Numerical methods that work on many groups at once."""
