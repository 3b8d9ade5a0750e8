"""Units, the time zone and accounts."""
