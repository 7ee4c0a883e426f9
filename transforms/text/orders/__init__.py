"""The item, the action and the failure mode that a work order names."""
