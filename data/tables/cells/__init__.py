"""Turn the bytes of a CSV, TSV or xlsx file into tidy cells, for ``data.tables.sheet``."""
