"""`wearline open`: pages over the same steps, marts and report sections. No analysis is here."""
