"""What goes with the power zone, and how well it can be predicted."""
