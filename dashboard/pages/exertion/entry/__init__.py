"""Typing a test into a grid, scored as it is typed."""
