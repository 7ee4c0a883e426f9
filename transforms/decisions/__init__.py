"""Weighs the decisions on recommendations against the evidence that has come since."""
