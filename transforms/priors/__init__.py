"""Mean lives from parts counts and experts, for components with too few failures."""
