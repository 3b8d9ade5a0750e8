"""What was deleted, to restore or to erase."""
