"""The lives that a log leaves plausible, over which each policy is costed."""
