"""Unpacking and decoding, whatever a file holds."""
