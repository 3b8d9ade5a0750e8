"""The views of the Race pacing page."""
