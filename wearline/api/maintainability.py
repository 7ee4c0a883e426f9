"""MTTR allocation."""

from wearline.transforms.maintainability.single import allocate_mttr

__all__ = ["allocate_mttr"]
