"""The public names, one module a subject. `wearline` finds them here on first use."""
