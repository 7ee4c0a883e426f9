"""The words for what happens to deliveries, runs and published files."""
