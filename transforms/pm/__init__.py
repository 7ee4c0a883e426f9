"""Preventive maintenance: what each policy costs, which to choose, and when the work falls due."""
