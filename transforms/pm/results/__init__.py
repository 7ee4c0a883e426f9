"""The PM plan as tables."""
