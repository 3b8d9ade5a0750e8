"""Bringing files in, from a browser or a disk."""
