"""All that is kept of one athlete: to export it, or to delete it."""
