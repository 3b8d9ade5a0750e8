"""Drop files, and see what became of each."""
