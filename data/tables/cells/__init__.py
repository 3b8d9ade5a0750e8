"""From the bytes of a CSV, TSV or xlsx file to tidy cells, for ``data.tables.sheet``."""
