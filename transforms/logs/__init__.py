"""Reading logs and small tables as people really have them."""
