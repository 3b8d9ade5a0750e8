"""All that is kept of one athlete: exporting, importing, moving and deleting it."""
