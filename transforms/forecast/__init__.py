"""Failure forecasts by asset and component, and their scores against what then happened."""
