"""Contracts: settings, source profiles, registers, the expectation suite and migrations."""
