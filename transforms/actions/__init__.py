"""Which actions the results support, and in what order. Each query stands beside its rule."""
