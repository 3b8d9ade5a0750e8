"""The views of an athlete’s page."""
