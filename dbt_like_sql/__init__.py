"""SQL models with their contracts and data tests, and the runner that builds them."""
