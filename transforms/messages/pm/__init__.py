"""Sentences about the PM plan."""
