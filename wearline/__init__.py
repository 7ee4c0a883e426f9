"""Wearline."""
