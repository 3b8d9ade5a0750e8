"""The Race pacing page."""
