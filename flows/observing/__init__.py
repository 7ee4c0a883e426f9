"""The parts of the observation step: when each log was kept, and each asset was running."""
