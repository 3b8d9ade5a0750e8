"""Readers, the store and the simulated demo squad."""
