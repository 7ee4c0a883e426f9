"""Reliability and availability of components and assets that work together."""
