"""From what happened to a component to its life table."""
