"""Weibull fits and their bounds."""
