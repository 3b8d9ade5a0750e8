"""Wording and units that findings, pages and commands share."""
