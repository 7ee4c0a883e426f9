"""Checks of whether a life model suits its data."""
