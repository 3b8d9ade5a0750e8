"""The views of the Exertion page."""
