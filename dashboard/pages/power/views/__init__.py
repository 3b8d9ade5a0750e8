"""The views of the Power zones page."""
