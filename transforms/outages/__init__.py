"""From what a log says about an outage to Lane's three facts and its mode."""
