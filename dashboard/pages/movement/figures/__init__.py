"""The charts of the Movement page."""
