"""MTTR allocation, after Catelani, Ciani and Venzi."""
