"""Uploaded tables: their cells and headers, and a package for each kind."""
