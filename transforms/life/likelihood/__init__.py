"""The likelihood of any life, for exact, suspended and interval-censored ages."""
