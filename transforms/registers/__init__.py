"""Turns the tables in `registers/` into checked, typed ones."""
