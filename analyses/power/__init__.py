"""Power zones: what goes with a rider's power, and how well the other channels give its zone."""
