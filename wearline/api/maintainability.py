"""MTTR allocation."""

from transforms.maintainability.single import allocate_mttr

__all__ = ["allocate_mttr"]
