"""The home page: every athlete, and the demo squad."""
