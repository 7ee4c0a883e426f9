"""The example plant: synthetic, seeded logs and registers, with the parameters that made them."""

from wearline.data.example.truth import TrueLife, Truth
from wearline.data.example.writer import write_example

__all__ = ["TrueLife", "Truth", "write_example"]
