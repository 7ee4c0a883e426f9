"""Puts a finished run's warehouse and reports in place, whole or not at all."""
