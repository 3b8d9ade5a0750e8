"""Uploaded tables: their kinds, previewing and saving them, and fits on them."""
