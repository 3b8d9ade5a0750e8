"""The simulated demo squad. No real person's data is in it."""
