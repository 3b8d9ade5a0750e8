"""Numerics that more than one method uses."""
