"""Recorded sessions: their channels and sports, the formats, and cleaning."""
