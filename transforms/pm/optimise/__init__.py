"""The search for the best policy and interval."""
