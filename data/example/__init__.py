"""The example plant: synthetic, seeded logs and registers, with the parameters that made them."""

from data.example.truth import TrueLife, Truth
from data.example.writer import write_example

__all__ = ["TrueLife", "Truth", "write_example"]
