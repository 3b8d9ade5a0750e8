"""Upload a table, check how it was understood, and link its people to the squad."""
