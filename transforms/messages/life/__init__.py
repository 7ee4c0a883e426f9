"""Sentences about life models."""
