"""Lane's availability model, and what each way of improving it would return."""
