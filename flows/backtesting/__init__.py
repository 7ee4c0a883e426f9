"""Forecasts from the life tables, as of today or of a past date."""
