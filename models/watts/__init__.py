"""Estimate power from a ride's other channels."""
