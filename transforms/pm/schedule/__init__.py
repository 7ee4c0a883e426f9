"""Due dates, and the files that hold them."""
