"""The views of the Movement page."""
