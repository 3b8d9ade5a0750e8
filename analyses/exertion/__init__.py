"""Where a step test starts to feel hard, and who responds alike."""
