"""Past forecasts set against what then happened."""
