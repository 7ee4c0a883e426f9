"""From lifetimes to life models, and the checks that say how far to trust them."""
