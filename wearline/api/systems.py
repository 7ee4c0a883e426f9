"""Reliability and availability of systems."""

from wearline.transforms.systems.single import (
    cut_set_reliability,
    system_availability,
    system_reliability,
)

__all__ = ["cut_set_reliability", "system_availability", "system_reliability"]
