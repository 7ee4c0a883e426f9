"""From text cells to times, numbers and flags."""
