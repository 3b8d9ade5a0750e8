"""Clean a device’s records into one sound sample a second."""
