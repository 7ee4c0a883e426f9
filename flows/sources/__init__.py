"""Sources that Wearline fetches itself: pulls from databases."""
