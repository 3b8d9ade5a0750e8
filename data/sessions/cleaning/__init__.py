"""From a device’s records to one sound sample a second."""
